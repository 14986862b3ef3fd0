import { expect } from "vitest";
import { confirmPassword } from "@/client/auth/confirm-password";
import { accessCases, checked, isPublic, unowned } from "@/testing/access";
import { testPassword } from "@/testing/members";

export default accessCases({
  cases: {
    "ownData.noteExport": unowned("Names no record"),
    "ownData.isDeleted": isPublic("Answers the same for a member who is still here and for an unknown id"),
    "ownData.deleteAccount": checked(async ({ owner, outsider }) => {
      const { confirmation } = await confirmPassword(outsider, testPassword);
      const deletion = owner.api.ownData.deleteAccount.mutate({ confirmation });
      await expect(deletion).rejects.toMatchObject({ code: "wrong_password" });
    }),
  },
});
