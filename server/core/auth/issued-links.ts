import type { Transaction } from "@/server/platform/db/client";

/** Call when a member stops being an active admin: they may have kept a copy of any link that they handed out. */
export async function endLinksIssuedBy(tx: Transaction, issuerId: string): Promise<void> {
  await tx.resetLink.deleteMany({ where: { issuerId } });
  // An import's mails leave over hours, and the rest would now carry dead links.
  await tx.$executeRaw`
    WITH ended AS (DELETE FROM "Invitation" WHERE "issuerId" = ${issuerId}::uuid AND "usedAt" IS NULL RETURNING "memberId")
    DELETE FROM "OutgoingMail" WHERE template = 'invitation' AND "memberId" IN (SELECT "memberId" FROM ended)`;
}
