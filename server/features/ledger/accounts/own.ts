import { mainAccountOf } from "@/protocol/ledger/account";
import type { MemberContext } from "@/server/core/context/context";
import { Prisma } from "@/server/platform/db/generated/client";
import { type ActingContext, actingParties } from "../acting";
import { accountIn, accountStatesOf, findAccountStates } from "./state";

/** The accounts of everyone that the viewer can act for. */
export async function ownAccounts(ctx: MemberContext) {
  return findAccountStates(ctx.db, Prisma.sql`a.party = ANY(${await actingParties(ctx)}::text[])`);
}

/** @throws AppError `not_found` for someone else's. */
export async function ownAccount({ db, party }: ActingContext, accountId = mainAccountOf(party).id) {
  return accountIn(await accountStatesOf(db, [accountId]), accountId, party);
}

/** The running totals just before each instant: one index look-up each, however long the history. */
export async function totalsBefore(ctx: ActingContext, input: { accountId?: string; instants: string[] }) {
  const { id } = await ownAccount(ctx, input.accountId);
  return ctx.db.$queryRaw<{ balanceMinutes: number; receivedMinutes: number }[]>`
    SELECT coalesce(e."balanceMinutes", 0)::float8 AS "balanceMinutes",
      coalesce(e."receivedMinutes", 0)::float8 AS "receivedMinutes"
    FROM unnest(${input.instants}::timestamptz[]) WITH ORDINALITY AS asked (instant, position)
    LEFT JOIN LATERAL (
      SELECT * FROM "Entry" WHERE "accountId" = ${id}::uuid AND "paidAt" < instant ORDER BY "paidAt" DESC, sequence DESC LIMIT 1
    ) e ON true ORDER BY position`;
}
