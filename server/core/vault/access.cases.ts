import { expect } from "vitest";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { reopenVault } from "@/client/vault/reopen";
import { accessCases, checked, unowned } from "@/testing/access";
import { testPassword } from "@/testing/members";
import { issueResetLink } from "../auth/reset-links";

const ownVault = unowned("Acts on the caller's own vault, and the input names no other");

/** The shared owner keeps their keys, so these cases have a member of their own who has been reset. */
const onlyFor = (call) =>
  checked(async (made) => {
    await expect(call(made.outsider, made)).rejects.toMatchObject({ code: "not_found" });
    await call(made.forgetful, made);
  });

export default accessCases({
  async setUp({ server }) {
    const { member } = await server.join("Forgetful");
    const token = tokenIn(await issueResetLink(server.db, server.ctx, member.id));
    const { session: forgetful } = await resetWithNothing(server.connect(), { token, password: "another password" });
    forgetful.close();
    const [{ id }] = (await forgetful.api.auth.account.query()).closedVaults;
    return { forgetful, id, recoveryKey: server.recoveryKeyOf("Forgetful") };
  },
  cases: {
    "vault.read": ownVault,
    "vault.write": ownVault,
    "vault.rekey": ownVault,
    "vault.rotationDue": ownVault,
    "vault.startOpeningRetired": onlyFor((as, { id }) => reopenVault(as, id, { password: testPassword })),
    "vault.readRetired": onlyFor((as, { id, recoveryKey }) => reopenVault(as, id, { recoveryKey })),
    "vault.markReopened": onlyFor((as, { id }) => as.api.vault.markReopened.mutate({ id })),
  },
});
