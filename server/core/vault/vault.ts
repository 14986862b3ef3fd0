/** The server's half of the vault: it stores bytes that it cannot read, by compare-and-swap. */
import type { NewVault, PasswordLock, PasswordProof, RecoveryLock, VaultWrite } from "@/protocol/auth/wire";
import { fromBase64, toBase64 } from "@/protocol/bytes";
import type { CommunitySettings } from "@/protocol/community-settings";
import { DAY_MS, fromNow } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import { transact, type Transaction } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context, MemberContext } from "../context/context";
import { confirmPassword } from "../credentials/confirm-password";
import { lockClaimed, lockCredential } from "../credentials/credential";
import { hashToken } from "../credentials/tokens";
import { appendToPerson } from "../keyrings/append";
import { checkPrivateAllowed, mirrorCustody } from "./custody";

export const passwordColumns = ({ record, wrap }: PasswordLock) => ({
  passwordRecord: fromBase64(record),
  passwordWrap: fromBase64(wrap),
});

export const recoveryColumns = ({ proof, wrap }: RecoveryLock) => ({
  recoveryProofHash: hashToken(proof),
  recoveryWrap: fromBase64(wrap),
});

export async function readVault(tx: Transaction, memberId: string) {
  const { content } = await tx.vault.findUniqueOrThrow({
    where: { liveMemberId: memberId },
    select: { content: true },
  });
  return { content: toBase64(content) };
}

/** New keys in a new vault. One that the member had is retired, untouched. The credential is new or locked. */
export async function createVault(tx: Transaction, ctx: Context, memberId: string, vault: NewVault) {
  await tx.vault.updateMany({
    where: { liveMemberId: memberId },
    data: { liveMemberId: null, retiredAt: new Date() },
  });
  await tx.vault.createMany({
    data: {
      memberId,
      liveMemberId: memberId,
      content: fromBase64(vault.content),
      ...passwordColumns(vault.password),
      ...recoveryColumns(vault.recovery),
    },
  });
  const keyring = await appendToPerson(tx, ctx, memberId, vault.change);
  if (keyring.entries.length !== vault.change.entries.length) throw new AppError("invalid_input");
  await mirrorCustody(tx, memberId, keyring, { custodyKey: vault.custodyKey, newAccountKey: true });
  await checkPrivateAllowed(tx, keyring.custody);
  return { keyringId: keyring.id, custody: keyring.custody };
}

/** The credential is locked. Gives what happened to the log, if anything. @throws AppError `vault_moved` */
export async function swapVault(tx: Transaction, ctx: MemberContext, write: VaultWrite, newAccountKey: boolean) {
  const { memberId } = ctx.viewer;
  const count = await tx.$executeRaw`
    UPDATE "Vault" SET "content" = ${fromBase64(write.content)}
    WHERE "liveMemberId" = ${memberId}::uuid AND sha256("content") = ${fromBase64(write.previous)}`;
  if (count === 0) throw new AppError("vault_moved");
  if (!write.change) {
    if (write.custodyKey || newAccountKey) throw new AppError("invalid_input");
    return null;
  }
  const keyring = await appendToPerson(tx, ctx, memberId, write.change, newAccountKey);
  const actions = keyring.entries.slice(-write.change.entries.length).map(({ action }) => action.type);
  const rotated = actions.includes("rotate");
  // A session alone never starts a new keyring: that is a reset, and takes a reset link.
  if (actions.includes("create") || (newAccountKey && !rotated)) throw new AppError("invalid_input");
  const custodyChanged = await mirrorCustody(tx, memberId, keyring, { custodyKey: write.custodyKey, newAccountKey });
  return { keyring, rotated, custodyChanged, newAccountKey };
}

export async function auditSwap(tx: Transaction, ctx: MemberContext, swap: Awaited<ReturnType<typeof swapVault>>) {
  if (!swap) return;
  const { keyring, newAccountKey } = swap;
  const subjectId = ctx.viewer.memberId;
  if (swap.rotated) {
    await audit(tx, ctx, { action: "keyring.rotated", subjectId, details: { keyringId: keyring.id, newAccountKey } });
  }
  if (swap.custodyChanged) {
    await audit(tx, ctx, { action: "custody.changed", subjectId, details: { after: keyring.custody } });
  }
}

/** Handing over the account key takes the password: custody outlasts the device from which it was entered. */
export async function writeVault(
  ctx: MemberContext,
  { confirmation, ...write }: VaultWrite & { confirmation?: PasswordProof },
): Promise<void> {
  if (write.custodyKey && !confirmation) throw new AppError("wrong_password");
  const claim = confirmation && (await confirmPassword(ctx, confirmation));
  await transact(ctx.db, async (tx) => {
    await (claim ? lockClaimed(tx, claim) : lockCredential(tx, ctx.viewer.memberId));
    // A device that was signed out while this call waited for the lock must not have the last word.
    if ((await tx.session.count({ where: { id: ctx.viewer.sessionId } })) === 0) throw new AppError("signed_out");
    await auditSwap(tx, ctx, await swapVault(tx, ctx, write, false));
  });
}

/** The server's clock decides, so a device whose clock is wrong neither rotates for ever nor never. */
export async function isRotationDue(tx: Transaction, memberId: string, { rotationAgeDays }: CommunitySettings) {
  if (rotationAgeDays === 0) return false;
  const where = { liveSubject: person(memberId), rotatedAt: { lt: fromNow(-rotationAgeDays * DAY_MS) } };
  return (await tx.keyring.count({ where })) > 0;
}
