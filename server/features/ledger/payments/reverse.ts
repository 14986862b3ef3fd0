import { randomUUID } from "node:crypto";
import { AppError } from "@/protocol/errors";
import { isReversible, type ReversalReason, transferSchema } from "@/protocol/ledger/payment";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { transact } from "@/server/platform/db/client";
import { accountIdsIn, lockAccounts, post } from "../post";
import { announce } from "../transfer";

/** No limit stands in its way: hours paid in error may have been spent already. */
export function reversePayment(
  ctx: MemberContext,
  { paymentId, reason }: { paymentId: string; reason: ReversalReason },
) {
  return transact(ctx.db, async (tx) => {
    const original = await tx.payment.findUniqueOrThrow({ where: { id: paymentId } });
    if (!isReversible(original.type)) throw new AppError("not_correctable");
    const accountIds = accountIdsIn([original]);
    await lockAccounts(tx, accountIds);
    if (await tx.payment.count({ where: { correctsId: paymentId } })) throw new AppError("already_corrected");
    if (await tx.account.count({ where: { id: { in: accountIds }, closedAt: { not: null } } })) {
      throw new AppError("account_closed");
    }

    const reversal = {
      id: randomUUID(),
      ...transferSchema.parse({
        fromAccountId: original.toAccountId,
        toAccountId: original.fromAccountId,
        fromParty: original.toParty,
        toParty: original.fromParty,
        amountMinutes: original.amountMinutes,
      }),
    };
    await post(tx, [{ ...reversal, type: "reversal", reason, correctsId: paymentId, actorId: ctx.viewer.memberId }]);
    await announce(tx, ctx, "paid", reversal);
    await audit(tx, ctx, {
      action: "payment.reversed",
      subjectId: paymentId,
      details: { reason, reversalId: reversal.id },
    });
    return { id: reversal.id };
  });
}
