import { expect } from "vitest";
import { confirmPassword } from "@/client/auth/confirm-password";
import { accessCases, checked, unowned } from "@/testing/access";
import { testPassword } from "@/testing/members";

export default accessCases({
  cases: {
    "ownData.noteExport": unowned("Names no record"),
    "ownData.deleteAccount": checked(async ({ owner, outsider }) => {
      const { confirmation } = await confirmPassword(outsider, testPassword);
      const deletion = owner.api.ownData.deleteAccount.mutate({ confirmation });
      await expect(deletion).rejects.toMatchObject({ code: "wrong_password" });
    }),
  },
});
