/** Finding accounts by their owners' names. */
import { AppError } from "@/protocol/errors";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { foldForSearch, wordsOf } from "@/protocol/search-text";
import { readCommunity } from "@/server/core/community/community";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { accountStatesOf, labelSql, usableSql } from "./state";

type Payee = { id: string; party: PartyId; label: string };

const payeeColumns = Prisma.sql`a.id, a.party, ${labelSql(Prisma.sql`a.id`)} AS label`;

type Search = {
  query: string;
  limit: number;
  offset?: number;
  withDeactivated?: boolean;
  /** Adds deactivated members and closed accounts that have had a payment with an account of these parties. */
  knownTo?: PartyId[];
};

/** Open accounts whose owner's name holds every word of the query. Names that start with it lead. */
export async function searchAccounts(tx: Transaction, search: Search) {
  const { query, limit, offset = 0, withDeactivated = false, knownTo = [] } = search;
  const words = wordsOf(query);
  const community = foldForSearch((await readCommunity(tx)).name);
  const isKnown = (id: Prisma.Sql) => Prisma.sql`EXISTS (
    SELECT FROM "Account" own JOIN "Entry" e ON e."accountId" = own.id
    WHERE own.party = ANY(${knownTo}::text[]) AND e."otherAccountId" = ${id})`;
  return tx.$queryRaw<Payee[]>`
    SELECT ${payeeColumns} FROM (
      SELECT *, row_number() OVER (ORDER BY starts_with(owner, ${words.join(" ")}) DESC, owner, name NULLS FIRST, id) AS rank
      FROM (
        SELECT id, 'person:' || id AS party, "searchName" AS owner, NULL AS name FROM "Member" m
        WHERE status IN ('active', 'invited')
          OR (status = 'deactivated' AND (${withDeactivated} OR ${isKnown(Prisma.sql`m.id`)}))
        UNION ALL
        SELECT a.id, a.party, o."searchName", a.name FROM "Organisation" o JOIN "Account" a ON a."organisationId" = o.id
        WHERE a."closedAt" IS NULL OR ${isKnown(Prisma.sql`a.id`)}
        UNION ALL
        SELECT id, party, ${community}, NULL FROM "Account" WHERE id = ${COMMUNITY_ACCOUNT_ID}::uuid
      ) every
      WHERE NOT EXISTS (SELECT FROM unnest(${words}::text[]) word WHERE strpos(owner, word) = 0)
      ORDER BY rank LIMIT ${limit} OFFSET ${offset}
    ) a ORDER BY rank`;
}

export async function findPayee(tx: Transaction, id: string): Promise<Payee> {
  const [payee] = await tx.$queryRaw<Payee[]>`
    SELECT ${payeeColumns} FROM "Account" a WHERE a.id = ${id}::uuid AND ${usableSql}`;
  if (!payee) throw new AppError("not_found");
  return payee;
}

/** For the admins: each account's balance, the limits that apply, and those of them that are its own. */
export async function listAccounts(tx: Transaction, { query, cursor }: { query: string; cursor?: number | null }) {
  const offset = cursor ?? 0;
  const found = await searchAccounts(tx, { query, limit: limits.pageSize, offset, withDeactivated: true });
  const ids = found.map(({ id }) => id);
  const [states, stored] = await Promise.all([
    accountStatesOf(tx, ids),
    tx.account.findMany({ where: { id: { in: ids } } }),
  ]);
  const accounts = states
    .toSorted((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))
    .map((state) => {
      const { floorMinutes = null, ceilingMinutes = null } = stored.find(({ id }) => id === state.id) ?? {};
      return { ...state, ownLimits: { floorMinutes, ceilingMinutes } };
    });
  return { accounts, nextCursor: found.length === limits.pageSize ? offset + found.length : null };
}
