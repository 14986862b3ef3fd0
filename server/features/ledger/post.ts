/** The one way that payments enter the books. The database's trigger writes their entries and moves the balances. */
import type { Bytes } from "@/protocol/bytes";
import type { PaymentType, ReversalReason } from "@/protocol/ledger/payment";
import type { Transaction } from "@/server/platform/db/client";

export type Posting = {
  id: string;
  fromAccountId: string;
  toAccountId: string;
  amountMinutes: number;
  type: PaymentType;
  description?: Bytes;
  reason?: ReversalReason;
  correctsId?: string | null;
  requestId?: string | null;
  floorMinutes?: number | null;
  ceilingMinutes?: number | null;
  actorId?: string;
  imported?: boolean;
  /** Now, unless given. */
  paidAt?: Date;
};

/** Always in order of id, so that opposing payments cannot deadlock. */
export async function lockAccounts(tx: Transaction, ids: string[]): Promise<void> {
  await tx.$executeRaw`SELECT FROM "Account" WHERE id = ANY(${ids}::uuid[]) ORDER BY id FOR NO KEY UPDATE`;
}

export const accountIdsIn = (transfers: { fromAccountId: string; toAccountId: string }[]) => [
  ...new Set(transfers.flatMap(({ fromAccountId, toAccountId }) => [fromAccountId, toAccountId])),
];

/** One statement, however many there are. The caller has locked the accounts, so sequences follow the order of posting. */
export async function post(tx: Transaction, postings: Posting[]): Promise<void> {
  if (postings.length === 0) return;
  const rows = postings.map(({ description, ...posting }) => ({
    ...posting,
    description: description && `\\x${Buffer.from(description).toString("hex")}`,
  }));
  await tx.$executeRaw`
    INSERT INTO "Payment" (id, "fromAccountId", "toAccountId", "fromParty", "toParty", "amountMinutes", type, description,
      reason, "correctsId", "requestId", "floorMinutes", "ceilingMinutes", "actorId", imported, "paidAt")
    SELECT id, "fromAccountId", "toAccountId",
      (SELECT party FROM "Account" WHERE id = p."fromAccountId"), (SELECT party FROM "Account" WHERE id = p."toAccountId"),
      "amountMinutes", type, description, reason, "correctsId", "requestId", "floorMinutes", "ceilingMinutes", "actorId",
      coalesce(imported, false), coalesce("paidAt", statement_timestamp())
    FROM json_populate_recordset(NULL::"Payment", ${JSON.stringify(rows)}::text::json) p`;
}
