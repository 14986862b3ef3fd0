import { AppError } from "@/protocol/errors";
import type { Transaction } from "@/server/platform/db/client";
import type { Claim } from "./challenges";

/** Makes changes to one member's password, keys, vault and sessions take turns. Gives the credential's epoch. */
export async function lockCredential(tx: Transaction, memberId: string): Promise<number> {
  const [row] = await tx.$queryRaw<{ epoch: number }[]>`
    SELECT "epoch" FROM "Credential" WHERE "memberId" = ${memberId}::uuid FOR NO KEY UPDATE`;
  if (!row) throw new AppError("not_found");
  return row.epoch;
}

/** @throws AppError `attempt_expired` if what the member proved has been replaced since. */
export async function lockClaimed(tx: Transaction, { memberId, epoch }: Claim): Promise<void> {
  if ((await lockCredential(tx, memberId)) !== epoch) throw new AppError("attempt_expired");
}

/** After a new password, recovery key or account key: nothing that was begun or issued under the old ones goes on. */
export async function nextEpoch(tx: Transaction, memberId: string): Promise<void> {
  await tx.credential.updateMany({ where: { memberId }, data: { epoch: { increment: 1 } } });
  await tx.resetLink.deleteMany({ where: { memberId } });
}
