import { expect } from "vitest";
import { createLive } from "@/client/live/live";
import { accessCases, checked } from "@/testing/access";

export default accessCases({
  cases: {
    "live.stream": checked(async ({ owner, outsider }) => {
      const live = createLive(outsider, owner.member.id);
      await expect.poll(() => live.status).toBe("signed_out");
    }),
  },
});
