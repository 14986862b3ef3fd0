/** A payment as it is read and sent. */
import * as z from "zod";
import { type Bytes, toBase64 } from "@/protocol/bytes";
import type { PaymentFacts, ReversalReason } from "@/protocol/ledger/payment";
import { Prisma } from "@/server/platform/db/generated/client";
import { toSql } from "@/server/platform/db/typed";
import { labelColumns } from "../accounts/state";
import { isFromBlocked, mayReadDescription } from "../readers";

export type PaymentRow = PaymentFacts & {
  id: string;
  sequence: number;
  paidAt: Date;
  /** Null too where the reader may not have it. */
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
  p.type::text, p.reason::text, p."correctsId", p."requestId", p.imported, ${labelColumns},
  (SELECT id FROM "Payment" WHERE "correctsId" = p.id) AS "correctionId", ${toSql(isFromBlocked(readerId))} AS "fromBlocked",
  CASE WHEN ${toSql(mayReadDescription(readerId))} THEN p.description END AS description`;

export function withoutDescription<Row extends PaymentRow>({ description: _, paidAt, ...row }: Row) {
  return { ...row, paidAt: paidAt.toISOString() };
}

export function withDescription<Row extends PaymentRow>(row: Row) {
  return {
    ...withoutDescription(row),
    description: row.description && toBase64(row.description),
  };
}

/** Payments of one instant keep the ledger's order, which their ids do not have. */
export const ledgerPlaceSchema = z.object({ paidAt: z.iso.datetime(), sequence: z.int() });
export type LedgerPlace = z.infer<typeof ledgerPlaceSchema>;

export const ledgerPlaceOf = ({ paidAt, sequence }: PaymentRow): LedgerPlace => ({
  paidAt: paidAt.toISOString(),
  sequence,
});

/** A condition on a table with `paidAt` and `sequence`, which an index on the two can serve. */
export function olderThan(table: Prisma.Sql, cursor: LedgerPlace | null | undefined): Prisma.Sql {
  if (!cursor) return Prisma.sql`true`;
  return Prisma.sql`(${table}."paidAt", ${table}.sequence) < (${cursor.paidAt}::timestamptz, ${cursor.sequence}::bigint)`;
}
