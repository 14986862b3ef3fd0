import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { ADMINS } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";

/** The community's account comes with the first member. */
export async function openMemberAccounts(tx: Transaction, memberIds: string[]): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO "Account" (id, party, "memberId")
    SELECT id, 'person:' || id, id FROM unnest(${memberIds}::uuid[]) AS id
    UNION ALL
    SELECT ${COMMUNITY_ACCOUNT_ID}::uuid, ${ADMINS}, NULL
    WHERE NOT EXISTS (SELECT FROM "Account" WHERE id = ${COMMUNITY_ACCOUNT_ID}::uuid)
    ON CONFLICT DO NOTHING`;
}
