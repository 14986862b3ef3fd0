import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { Prisma } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { actingParties } from "../acting";
import {
  type LedgerPlace,
  olderThan,
  ledgerPlaceOf,
  paymentColumns,
  type PaymentRow,
  withDescription,
  withoutDescription,
} from "./rows";
import { statementSql } from "./statement";

/** For the owners of its two accounts. An admin who is neither gets it without its description. */
export async function readPayment(ctx: MemberContext, id: string) {
  const [parties, [row]] = await Promise.all([
    actingParties(ctx),
    ctx.db.$queryRaw<
      PaymentRow[]
    >`SELECT ${paymentColumns(ctx.viewer.memberId)} FROM "Payment" p WHERE p.id = ${id}::uuid`,
  ]);
  const ownParties = parties.filter((party) => party === row?.fromParty || party === row?.toParty);
  if (!row || (ownParties.length === 0 && ctx.viewer.role !== "admin")) throw new AppError("not_found");
  return {
    payment: withDescription(row),
    ownParties,
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: [row.description] }),
  };
}

type ListInput = { accountId?: string; cursor?: LedgerPlace | null };

/** The whole ledger or one account's part of it, newest first, without descriptions. */
export async function listPayments(
  ctx: MemberContext,
  { accountId, cursor }: ListInput,
  limit: number = limits.pageSize,
) {
  const found = await ctx.db.$queryRaw<PaymentRow[]>(
    accountId
      ? statementSql(ctx.viewer.memberId, accountId, { cursor, limit })
      : Prisma.sql`
          SELECT ${paymentColumns(ctx.viewer.memberId)} FROM "Payment" p WHERE ${olderThan(Prisma.sql`p`, cursor)}
          ORDER BY p."paidAt" DESC, p.sequence DESC LIMIT ${limit + 1}`,
  );
  const { rows, nextCursor } = pageOf(found, limit, ledgerPlaceOf);
  return { payments: rows.map(withoutDescription), nextCursor };
}

export async function exportPayments(ctx: MemberContext, { cursor }: Pick<ListInput, "cursor">) {
  if (!cursor) await audit(ctx.db, ctx, { action: "export.ledger" });
  return listPayments(ctx, { cursor }, limits.largestPageSize);
}
