/** A community always has an active admin. Whatever could end that takes the keyrings' lock first, and so takes turns. */
import { AppError } from "@/protocol/errors";
import { lockStanding } from "@/server/core/access/standing";
import type { MemberContext } from "@/server/core/context/context";
import { lockKeyrings } from "@/server/core/keyrings/notify";
import { transact, type Transaction } from "@/server/platform/db/client";

export const activeAdmins = { role: "admin", status: "active" } as const;

/** A transaction that changes a member's role or status. Nothing of theirs runs beside it. */
export function changingMember<Result>(
  ctx: MemberContext,
  memberId: string,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  return transact(ctx.db, async (tx) => {
    await lockStanding(tx, memberId);
    await lockKeyrings(tx);
    return work(tx);
  });
}

/** Call before a member stops being an active admin, or may. @throws AppError `last_admin` */
export async function refuseLastAdmin(tx: Transaction, memberId: string): Promise<void> {
  await lockKeyrings(tx);
  const admins = await tx.member.findMany({ where: activeAdmins, select: { id: true }, take: 2 });
  if (admins.length === 1 && admins[0]?.id === memberId) throw new AppError("last_admin");
}
