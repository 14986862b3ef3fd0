import type * as z from "zod";
import { AppError } from "@/protocol/errors";
import { requestDescription } from "@/protocol/ledger/kinds";
import { requestFactsSchema, transferSchema } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { audit } from "@/server/core/audit/record";
import { refuseIfBlocked } from "@/server/core/members/blocks";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact } from "@/server/platform/db/client";
import { accountStatesOf } from "../accounts/state";
import type { ActingContext } from "../acting";
import { accountIdsIn, lockAccounts } from "../post";
import { accountsOf, announce, hasFacts, lockRecordIds } from "../transfer";

export const newRequestSchema = requestFactsSchema.extend({ id: idSchema, description: envelopeSchema });

export function createRequest(ctx: ActingContext, { id, description, ...facts }: z.infer<typeof newRequestSchema>) {
  if (facts.toParty !== ctx.party) throw new AppError("not_found");
  return transact(ctx.db, async (tx) => {
    await lockRecordIds(tx, [id]);
    const stored = await tx.paymentRequest.findUnique({ where: { id } });
    if (stored && hasFacts(stored, facts) && isRepeat(stored.description, description)) return;
    if (stored) throw new AppError("id_reused");
    await refuseIfBlocked(tx, ctx, [facts.fromParty], "not_deliverable");
    const bytes = await checkEnvelope(tx, ctx, requestDescription, { id, facts }, description);

    await lockAccounts(tx, accountIdsIn([facts]));
    accountsOf(await accountStatesOf(tx, accountIdsIn([facts])), facts);
    const { toParty, toAccountId, fromAccountId, amountMinutes } = facts;
    const open = await tx.paymentRequest.count({ where: { toParty, toAccountId, status: "open" } });
    if (open >= limits.openRequestsPerAccount) throw new AppError("too_many_requests_open", { limit: open });

    await tx.paymentRequest.create({ data: { id, ...facts, description: bytes } });
    await announce(tx, ctx, "requested", { id, ...facts });
    const details = { fromAccountId, toAccountId, amountMinutes };
    await audit(tx, ctx, { action: "payment.requested", subjectId: id, details });
  });
}

/** The one who asked cancels it, and the one who was asked declines it. */
export function closeRequest(ctx: ActingContext, id: string) {
  return transact(ctx.db, async (tx) => {
    const request = await tx.paymentRequest.findFirstOrThrow({
      where: { id, OR: [{ fromParty: ctx.party }, { toParty: ctx.party }] },
    });
    const status = request.toParty === ctx.party ? "cancelled" : "declined";
    if (request.status === status) return;
    const data = { status, closedAt: new Date() } as const;
    const { count } = await tx.paymentRequest.updateMany({ where: { id, status: "open" }, data });
    if (count === 0) throw new AppError("request_closed");
    await announce(tx, ctx, "requestClosed", { id, ...transferSchema.parse(request) });
    await audit(tx, ctx, { action: "payment.request_closed", subjectId: id, details: { status } });
  });
}
