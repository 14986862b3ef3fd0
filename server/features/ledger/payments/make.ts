import * as z from "zod";
import { fromNow, MINUTE_MS } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { isRefundable, newPaymentSchema, signerOf, transferSchema } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { audit } from "@/server/core/audit/record";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { moveWithinLimits } from "../accounts/limits";
import { accountStatesOf } from "../accounts/state";
import type { ActingContext } from "../acting";
import { accountIdsIn, lockAccounts, post, type Posting } from "../post";
import { accountsOf, announce, hasFacts, lockRecordIds } from "../transfer";

const paymentSchema = newPaymentSchema
  .extend({ description: envelopeSchema })
  .refine(({ type, correctsId }) => (type === "refund") === (correctsId !== null), { path: ["correctsId"] })
  .refine(({ type, fromAccountId }) => type !== "issue" || fromAccountId === COMMUNITY_ACCOUNT_ID, { path: ["type"] })
  .refine(({ type, toAccountId }) => type !== "withdrawal" || toAccountId === COMMUNITY_ACCOUNT_ID, { path: ["type"] });
type NewPayment = z.infer<typeof paymentSchema>;

export const makePaymentsSchema = z.object({
  payments: z
    .array(paymentSchema)
    .min(1)
    .max(limits.paymentsPerBatch)
    .refine((payments) => new Set(payments.map(({ id }) => id)).size === payments.length),
  /** The member means it, even if the same amount went the same way minutes ago. */
  repeatConfirmed: z.boolean().default(false),
});

/** @throws AppError `id_reused` if some are stored, but not all of them exactly as given. */
async function alreadyMade(tx: Transaction, payments: NewPayment[]): Promise<boolean> {
  const stored = await tx.payment.findMany({ where: { id: { in: payments.map(({ id }) => id) } } });
  if (stored.length === 0) return false;
  const same = payments.every(({ description, ...facts }) =>
    stored.some((row) => hasFacts(row, facts) && isRepeat(row.description, description)),
  );
  if (!same) throw new AppError("id_reused");
  return true;
}

async function checkRefund(tx: Transaction, id: string, { fromAccountId, toAccountId, amountMinutes }: NewPayment) {
  const original = await tx.payment.findFirst({
    where: { id, fromAccountId: toAccountId, toAccountId: fromAccountId, amountMinutes },
    select: { type: true, imported: true, correction: { select: { id: true } } },
  });
  if (!original) throw new AppError("not_found");
  if (!isRefundable(original)) throw new AppError("not_correctable");
  if (original.correction) throw new AppError("already_corrected");
}

async function markRequestPaid(tx: Transaction, id: string, payment: NewPayment) {
  const where = { id, ...transferSchema.parse(payment), type: payment.type };
  const data = { status: "paid", closedAt: new Date() } as const;
  const { count } = await tx.paymentRequest.updateMany({ where: { ...where, status: "open" }, data });
  if (count === 0) throw new AppError((await tx.paymentRequest.count({ where })) ? "request_closed" : "not_found");
}

async function refuseDuplicate(tx: Transaction, { fromAccountId, toAccountId, amountMinutes, type }: NewPayment) {
  const since = fromNow(-limits.duplicatePaymentMinutes * MINUTE_MS);
  const earlier = await tx.entry.findFirst({
    where: {
      accountId: fromAccountId,
      otherAccountId: toAccountId,
      paidAt: { gte: since },
      amountMinutes: -amountMinutes,
      payment: { type },
    },
  });
  if (earlier) throw new AppError("possible_duplicate", { since: since.toISOString() });
}

/** All or nothing. A repeat of a call that succeeded changes nothing and succeeds again. */
export function makePayments(ctx: ActingContext, { payments, repeatConfirmed }: z.infer<typeof makePaymentsSchema>) {
  if (payments.some((payment) => signerOf(payment) !== ctx.party)) throw new AppError("not_found");
  if (payments.some((payment) => payment.fromAccountId === payment.toAccountId)) throw new AppError("same_account");
  const ids = payments.map(({ id }) => id);

  return transact(ctx.db, async (tx) => {
    await lockRecordIds(tx, ids);
    if (await alreadyMade(tx, payments)) return;
    const checked = [];
    for (const payment of payments) {
      const record = { id: payment.id, facts: payment };
      checked.push({
        payment,
        description: await checkEnvelope(tx, ctx, paymentDescription, record, payment.description),
      });
    }

    await lockAccounts(tx, accountIdsIn(payments));
    const states = await accountStatesOf(tx, accountIdsIn(payments));
    const postings: Posting[] = [];
    for (const { payment, description } of checked) {
      const { from, to } = accountsOf(states, payment);
      if (payment.correctsId) await checkRefund(tx, payment.correctsId, payment);
      if (payment.requestId) await markRequestPaid(tx, payment.requestId, payment);
      if (!repeatConfirmed && !payment.correctsId && !payment.requestId) await refuseDuplicate(tx, payment);
      moveWithinLimits(from, to, payment.amountMinutes);
      const applied = { floorMinutes: from.floorMinutes, ceilingMinutes: to.ceilingMinutes };
      postings.push({ ...payment, ...applied, description, actorId: ctx.viewer.memberId });
    }
    await post(tx, postings);

    for (const payment of payments) await announce(tx, ctx, "paid", payment);
    for (const { id, fromAccountId, toAccountId, amountMinutes, type } of payments) {
      const details = { fromAccountId, toAccountId, amountMinutes, type };
      await audit(tx, ctx, { action: "payment.made", subjectId: id, details });
    }
  });
}
