import { paymentDescription, requestDescription } from "@/protocol/ledger/kinds";
import type { Feature } from "@/server/core/context/feature";
import { partiesSql } from "@/server/core/keyrings/parties";
import { fromBlockedSql } from "@/server/core/members/blocks";
import { Prisma } from "@/server/platform/db/generated/client";
import { openMemberAccounts } from "./accounts/open";
import { settleAccount } from "./system-entries";

const transferColumns = Prisma.sql`
  id, description AS envelope, "fromAccountId", "toAccountId", "fromParty", "toParty", "amountMinutes", type::text`;

const ownedBy = (memberId: string) =>
  Prisma.sql`"fromParty" = ANY(ARRAY(${partiesSql(memberId)})) OR "toParty" = ANY(ARRAY(${partiesSql(memberId)}))`;

export const ledgerFeature: Feature = {
  addMembers: openMemberAccounts,
  eraseMember: (tx, _ctx, memberId) => settleAccount(tx, memberId),
  sources: [
    {
      field: paymentDescription,
      readable: (memberId) => Prisma.sql`
        SELECT ${transferColumns}, "correctsId", "requestId", "paidAt" AS at, '/payments/' || id AS href
        FROM "Payment" p WHERE (${ownedBy(memberId)}) AND NOT ${fromBlockedSql(memberId)}`,
    },
    {
      field: requestDescription,
      readable: (memberId) => Prisma.sql`
        SELECT ${transferColumns}, "createdAt" AS at, '/requests/' || id AS href
        FROM "PaymentRequest" WHERE ${ownedBy(memberId)}`,
    },
  ],
};
