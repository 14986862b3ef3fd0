import type { PasswordProof, RecoveryLock, VaultWrite } from "@/protocol/auth/wire";
import { fromBase64 } from "@/protocol/bytes";
import type { MemberContext } from "../context/context";
import { asConfirmed, confirmPassword } from "../credentials/confirm-password";
import { nextEpoch } from "../credentials/credential";
import { endSessions } from "../credentials/sessions";
import { checkPrivateAllowed } from "./custody";
import { auditSwap, recoveryColumns, swapVault } from "./vault";

type Rekey = VaultWrite & { confirmation: PasswordProof; passwordWrap: string; recovery: RecoveryLock };

/** A new account key, recovery key and generation in one step, which leaves every other device out. */
export async function rekeyVault(ctx: MemberContext, input: Rekey): Promise<void> {
  const { memberId, sessionId } = ctx.viewer;
  await asConfirmed(ctx, await confirmPassword(ctx, input.confirmation), async (tx) => {
    const swap = await swapVault(tx, ctx, input, true);
    if (swap?.custodyChanged) await checkPrivateAllowed(tx, swap.keyring.custody);
    const data = { passwordWrap: fromBase64(input.passwordWrap), ...recoveryColumns(input.recovery) };
    await tx.vault.updateMany({ where: { liveMemberId: memberId }, data });
    await tx.credential.updateMany({ where: { memberId }, data: { recoverySavedAt: null, custodyReleases: 0 } });
    await nextEpoch(tx, memberId);
    await endSessions(tx, memberId, { except: sessionId });
    await auditSwap(tx, ctx, swap);
  });
}
