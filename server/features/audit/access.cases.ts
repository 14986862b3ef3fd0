import { expect } from "vitest";
import { accessCases, checked, refused } from "@/testing/access";

export default accessCases({
  setUp: async ({ admin }) => ({ owner: admin }),
  cases: {
    "audit.list": refused((as) => as.api.audit.list.query({})),
    "audit.revealAddress": refused((as) => as.api.audit.revealAddress.mutate({ sequence: 1 })),
    "audit.publicKey": refused((as) => as.api.audit.publicKey.query()),
    "GET /api/audit/export": checked(async ({ server, admin, outsider }) => {
      const url = `${server.baseUrl}/api/audit/export?format=json`;
      expect((await outsider.fetch(url)).status).toBe(403);
      expect(await (await admin.fetch(url)).text()).toContain("auth.signed_up");
    }),
  },
});
