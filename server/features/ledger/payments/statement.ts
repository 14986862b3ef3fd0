import * as z from "zod";
import { amountSchema } from "@/protocol/ledger/amount";
import { paymentTypes } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { Prisma } from "@/server/platform/db/generated/client";
import { pageOf } from "@/server/platform/db/paging";
import { ownAccount } from "../accounts/own";
import type { ActingContext } from "../acting";
import { ledgerPlaceSchema, olderThan, ledgerPlaceOf, paymentColumns, type PaymentRow, withDescription } from "./rows";

export const statementSchema = z.object({
  /** The owner's main account, unless given. */
  accountId: idSchema.optional(),
  since: z.iso.datetime().optional(),
  before: z.iso.datetime().optional(),
  otherAccountId: idSchema.optional(),
  type: z.enum(paymentTypes).optional(),
  leastMinutes: amountSchema.optional(),
  mostMinutes: amountSchema.optional(),
  cursor: ledgerPlaceSchema.nullish(),
  limit: z.int().min(1).max(limits.largestPageSize).default(limits.pageSize),
});
type StatementInput = z.infer<typeof statementSchema>;

/** Walks the account's entries backwards by index and stops at the page's end, so a long history costs nothing. */
export function statementSql(readerId: string, accountId: string, input: StatementInput): Prisma.Sql {
  const conditions = [
    Prisma.sql`e."accountId" = ${accountId}::uuid`,
    olderThan(Prisma.sql`e`, input.cursor),
    input.since && Prisma.sql`e."paidAt" >= ${input.since}::timestamptz`,
    input.before && Prisma.sql`e."paidAt" < ${input.before}::timestamptz`,
    input.otherAccountId && Prisma.sql`e."otherAccountId" = ${input.otherAccountId}::uuid`,
    input.type && Prisma.sql`(SELECT type::text FROM "Payment" WHERE id = e."paymentId") = ${input.type}`,
    input.leastMinutes && Prisma.sql`abs(e."amountMinutes") >= ${input.leastMinutes}`,
    input.mostMinutes && Prisma.sql`abs(e."amountMinutes") <= ${input.mostMinutes}`,
  ].filter((condition) => typeof condition === "object");
  return Prisma.sql`
    SELECT ${paymentColumns(readerId)}, line."balanceMinutes"::float8
    FROM (
      SELECT * FROM "Entry" e WHERE ${Prisma.join(conditions, " AND ")}
      ORDER BY e."paidAt" DESC, e.sequence DESC LIMIT ${input.limit + 1}
    ) line, LATERAL (SELECT * FROM "Payment" WHERE id = line."paymentId" OFFSET 0) p
    ORDER BY line."paidAt" DESC, line.sequence DESC`;
}

type Line = PaymentRow & { balanceMinutes: number };

/** A page of an account's payments, newest first, with the keys that open them. */
export async function readStatement(ctx: ActingContext, input: StatementInput) {
  const account = await ownAccount(ctx, input.accountId);
  const found = await ctx.db.$queryRaw<Line[]>(statementSql(ctx.viewer.memberId, account.id, input));
  const { rows, nextCursor } = pageOf(found, input.limit, ledgerPlaceOf);
  return {
    account,
    payments: rows.map(withDescription),
    nextCursor,
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: rows.map((row) => row.description) }),
  };
}
