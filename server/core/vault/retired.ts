/** Vaults that a reset left behind. Their old password or recovery key opens them again. */
import type { PasswordProof } from "@/protocol/auth/wire";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { MemberContext } from "../context/context";
import { definePasswordCheck } from "../credentials/password-check";
import { hashToken } from "../credentials/tokens";

export const oldPasswordCheck = definePasswordCheck("old-password");

const retired = ({ viewer }: MemberContext, id: string) => ({ id, memberId: viewer.memberId, liveMemberId: null });

export async function startOpeningRetired(ctx: MemberContext, { id, request }: { id: string; request: string }) {
  const { passwordRecord } = await ctx.db.vault.findFirstOrThrow({
    where: retired(ctx, id),
    select: { passwordRecord: true },
  });
  // Counted against the vault, so that trying old passwords never locks the member out of their present one.
  return oldPasswordCheck.start(ctx, id, { memberId: ctx.viewer.memberId, epoch: 0, record: passwordRecord }, request);
}

type Opening = { id: string; by: { password: PasswordProof } | { recoveryProof: string } };

/** Still encrypted, with the wrap that the member's old secret opens. */
export async function readRetired(ctx: MemberContext, { id, by }: Opening) {
  const vault = await ctx.db.vault.findFirstOrThrow({ where: retired(ctx, id) });
  const content = toBase64(vault.content);
  if ("recoveryProof" in by) {
    if (hashToken(by.recoveryProof) !== vault.recoveryProofHash) throw new AppError("wrong_recovery_key");
    return { content, wrap: toBase64(vault.recoveryWrap) };
  }
  if ((await oldPasswordCheck.finish(ctx, by.password))?.memberId !== vault.memberId)
    throw new AppError("wrong_password");
  return { content, wrap: toBase64(vault.passwordWrap) };
}

/** The row stays: the server cannot see that its secrets were really copied. */
export function markReopened(ctx: MemberContext, id: string): Promise<void> {
  return transact(ctx.db, async (tx) => {
    const { count } = await tx.vault.updateMany({ where: retired(ctx, id), data: { reopenedAt: new Date() } });
    if (count === 0) throw new AppError("not_found");
    await audit(tx, ctx, { action: "vault.restored", subjectId: ctx.viewer.memberId, details: { vaultId: id } });
  });
}
