/** A payment as it is read and sent. */
import * as z from "zod";
import { type Bytes, toBase64 } from "@/protocol/bytes";
import type { PaymentFacts, ReversalReason } from "@/protocol/ledger/payment";
import { fromBlockedSql } from "@/server/core/members/blocks";
import { Prisma } from "@/server/platform/db/generated/client";
import { labelColumns } from "../accounts/state";

export type PaymentRow = PaymentFacts & {
  id: string;
  sequence: number;
  paidAt: Date;
  description: Bytes | null;
  reason: ReversalReason | null;
  /** Its refund or reversal. */
  correctionId: string | null;
  imported: boolean;
  /** Its description is withheld for as long as the reader blocks its writer. */
  fromBlocked: boolean;
  fromName: string | null;
  toName: string | null;
};

/** Of a Payment `p`, for this reader. */
export const paymentColumns = (readerId: string) => Prisma.sql`
  p.id, p.sequence::float8, p."paidAt", p."fromAccountId", p."toAccountId", p."fromParty", p."toParty", p."amountMinutes",
  p.type::text, p.description, p.reason::text, p."correctsId", p."requestId", p.imported, ${labelColumns},
  (SELECT id FROM "Payment" WHERE "correctsId" = p.id) AS "correctionId", ${fromBlockedSql(readerId)} AS "fromBlocked"`;

export function withoutDescription<Row extends PaymentRow>({ description: _, paidAt, ...row }: Row) {
  return { ...row, paidAt: paidAt.toISOString() };
}

export function withDescription<Row extends PaymentRow>(row: Row) {
  return {
    ...withoutDescription(row),
    description: row.description && !row.fromBlocked ? toBase64(row.description) : null,
  };
}

export const cursorSchema = z.object({ paidAt: z.iso.datetime(), sequence: z.int() });
export type Cursor = z.infer<typeof cursorSchema>;

/** A condition on a table with `paidAt` and `sequence`, which an index on the two can serve. */
export function olderThan(table: Prisma.Sql, cursor: Cursor | null | undefined): Prisma.Sql {
  if (!cursor) return Prisma.sql`true`;
  return Prisma.sql`(${table}."paidAt", ${table}.sequence) < (${cursor.paidAt}::timestamptz, ${cursor.sequence}::bigint)`;
}

/** For rows fetched with one more than `limit`. */
export function pageOf<Row extends PaymentRow>(
  found: Row[],
  limit: number,
): { rows: Row[]; nextCursor: Cursor | null } {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    rows: found.slice(0, limit),
    nextCursor: last ? { paidAt: last.paidAt.toISOString(), sequence: last.sequence } : null,
  };
}
