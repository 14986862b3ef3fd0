/** Accounts as the rest of the ledger sees them: named, with the limits that apply to them now. */
import { AppError } from "@/protocol/errors";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import type { PartyId } from "@/protocol/party";
import { readCommunity } from "@/server/core/community/community";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";

/** A subquery: the owner's name, then the account's own if it has one. Null for a deleted member. */
export const labelSql = (accountId: Prisma.Sql) => Prisma.sql`(
  SELECT CASE
    WHEN named."memberId" IS NOT NULL THEN (SELECT name FROM "Member" WHERE id = named."memberId" AND status <> 'deleted')
    WHEN named."organisationId" IS NULL THEN (SELECT name FROM "Community")
    ELSE concat_ws(' · ', (SELECT name FROM "Organisation" WHERE id = named."organisationId"), named.name)
  END FROM "Account" named WHERE named.id = ${accountId})`;

/** Both accounts' labels, for a row `p` of Payment or PaymentRequest. */
export const labelColumns = Prisma.sql`
  ${labelSql(Prisma.sql`p."fromAccountId"`)} AS "fromName", ${labelSql(Prisma.sql`p."toAccountId"`)} AS "toName"`;

/** A condition on an account `a`: it can pay and be paid. */
export const usableSql = Prisma.sql`(a."closedAt" IS NULL AND (a."memberId" IS NULL
  OR (SELECT status IN ('active', 'invited') FROM "Member" WHERE id = a."memberId")))`;

export type AccountState = {
  id: string;
  party: PartyId;
  label: string | null;
  balanceMinutes: number;
  /** Null only for the community's account. */
  floorMinutes: number | null;
  ceilingMinutes: number | null;
  usable: boolean;
};

/** @param where A condition on the account `a`. */
export async function findAccountStates(tx: Transaction, where: Prisma.Sql): Promise<AccountState[]> {
  const [{ settings }, rows] = await Promise.all([
    readCommunity(tx),
    tx.$queryRaw<AccountState[]>`
      SELECT a.id, a.party, ${labelSql(Prisma.sql`a.id`)} AS label, a."balanceMinutes"::float8, a."floorMinutes",
        a."ceilingMinutes", ${usableSql} AS usable
      FROM "Account" a WHERE ${where} ORDER BY a."createdAt", a.id`,
  ]);
  return rows.map((row) =>
    row.id === COMMUNITY_ACCOUNT_ID
      ? row
      : {
          ...row,
          floorMinutes: row.floorMinutes ?? settings.floorMinutes,
          ceilingMinutes: row.ceilingMinutes ?? settings.ceilingMinutes,
        },
  );
}

export const accountStatesOf = (tx: Transaction, ids: string[]) =>
  findAccountStates(tx, Prisma.sql`a.id = ANY(${ids}::uuid[])`);

/** @throws AppError `not_found` unless the account is among these and is that party's. */
export function accountIn(states: AccountState[], id: string, party: PartyId): AccountState {
  const account = states.find((state) => state.id === id && state.party === party);
  if (!account) throw new AppError("not_found");
  return account;
}
