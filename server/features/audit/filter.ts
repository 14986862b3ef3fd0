import type { AuditFilter } from "@/protocol/audit/filter";
import { person } from "@/protocol/party";
import { showsMemberSql, withoutCircles } from "@/server/core/audit/circles";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";

/** An entry about a payment or a request has that record as its subject, so the ledger says whom it concerns. */
const aboutMember = (memberId: string) => Prisma.sql`(
  ${showsMemberSql(memberId)}
  OR (action IN ('payment.made', 'payment.reversed') AND "subjectId" = ANY(ARRAY(
    SELECT "paymentId"::text FROM "Entry" WHERE "accountId" = ${memberId}::uuid)))
  OR (action IN ('payment.requested', 'payment.request_closed') AND "subjectId" = ANY(ARRAY(
    SELECT id::text FROM "PaymentRequest" WHERE "fromParty" = ${person(memberId)} OR "toParty" = ${person(memberId)})))
  OR (action = 'keyring.replaced' AND strpos(details, ${person(memberId)}) > 0))`;

/** The entries between two numbers, neither of which is included. */
type Stretch = { above?: bigint; below?: bigint | number | null; order: "asc" | "desc"; limit: number };

/** Entries as an admin may see them. */
export async function findEntries(
  tx: Transaction,
  { memberId, action, from, before }: AuditFilter,
  { above = 0n, below, order, limit }: Stretch,
) {
  const conditions = [
    Prisma.sql`sequence > ${above}`,
    below && Prisma.sql`sequence < ${below}`,
    memberId && aboutMember(memberId),
    action && Prisma.sql`action = ${action}`,
    from && Prisma.sql`at >= ${new Date(from)}`,
    before && Prisma.sql`at < ${new Date(before)}`,
  ].filter(Boolean);
  const found = await tx.$queryRaw<{ sequence: bigint }[]>`
    SELECT sequence FROM "AuditEntry" WHERE ${Prisma.join(conditions, " AND ")}
    ORDER BY sequence ${Prisma.raw(order)} LIMIT ${limit}`;
  // Through the model, which decrypts the addresses.
  const entries = await tx.auditEntry.findMany({
    where: { sequence: { in: found.map(({ sequence }) => sequence) } },
    orderBy: { sequence: order },
  });
  return entries.map(withoutCircles);
}
