/** Grants that come without an entry: the rest of a newcomer's history, and what a reader has asked for again. */
import type { Hash } from "@/protocol/crypto/hash";
import { addressOf, type Grant, type GrantAddress } from "@/protocol/keyrings/grant";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { person, toPartyId } from "@/protocol/party";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import type { MemberContext } from "../context/context";
import { publish } from "../live/publish";
import { isLiveSql, liveKeysSql, readerSql } from "./grant-checks";
import { lockKeyrings } from "./notify";
import { goneSql, partiesSql } from "./parties";
import { closeHistory, storeGrants } from "./store";

type Row = { keyringId: Hash; generationId: Hash; party: string; holderGenerationId: Hash };

/**
 * A subquery: what the member has a working grant for, as far as is known, and has not yet sent to a holder who lacks it.
 * What a saboteur kept from everyone is asked for by many and for ever, so it is sifted out first, by hash. `IS TRUE` and
 * `OFFSET 0` keep the planner to that after a flood, when its statistics are far out.
 */
const dueSql = (memberId: string) => Prisma.sql`
  WITH mine AS (${partiesSql(memberId)}),
  held AS (SELECT "keyringId" FROM "KeyringHolder" JOIN mine USING (party)),
  asked AS (
    SELECT "keyringId", "generationId", party, "holderGenerationId" FROM "GrantRequest" r
    WHERE ("keyringId" IN (SELECT * FROM held)
        OR original AND "keyringId" IN (SELECT "keyringId" FROM "KeyringDeparture" JOIN mine USING (party)))
      AND EXISTS (SELECT FROM "Keyring" WHERE id = r."readerId" AND "liveSubject" IS NOT NULL)
  ),
  owed AS (SELECT * FROM "HistoryDue" WHERE "keyringId" IN (SELECT * FROM held)),
  had AS (
    SELECT "generationId" FROM "Grant" g
    WHERE party = ANY(ARRAY(SELECT party FROM mine))
      AND "keyringId" = ANY(ARRAY(SELECT "keyringId" FROM asked UNION SELECT "keyringId" FROM owed))
      AND ("holderGenerationId" IN (${liveKeysSql(Prisma.sql`SELECT party FROM mine`)})) IS TRUE
      AND NOT EXISTS (SELECT FROM "GrantFault" WHERE "readerId" = ${readerSql(memberId)} AND "grantId" = g.id OFFSET 0)
  ),
  lacking AS (
    SELECT * FROM asked WHERE ("generationId" IN (SELECT * FROM had)) IS TRUE
    UNION
    SELECT due."keyringId", made.hash, due.party, due."holderGenerationId" FROM owed due, LATERAL (
      SELECT hash FROM "KeyringEntry" WHERE "keyringId" = due."keyringId"
        AND position BETWEEN "firstPosition" AND "lastPosition" AND (hash IN (SELECT * FROM had)) IS TRUE OFFSET 0) made
    WHERE NOT EXISTS (
      SELECT FROM "Grant" WHERE "generationId" = made.hash AND "holderGenerationId" = due."holderGenerationId" OFFSET 0)
  )
  SELECT lacking.* FROM lacking
  JOIN "KeyringHolder" seat USING ("keyringId", party)
  JOIN "Keyring" theirs ON theirs.id = seat."holderKeyringId" AND theirs."liveSubject" IS NOT NULL
  WHERE NOT seat.waiting AND NOT ${goneSql(Prisma.sql`seat.party`)}
    AND ${isLiveSql(Prisma.sql`lacking."holderGenerationId"`)}
    AND NOT EXISTS (SELECT FROM "Grant" WHERE "generationId" = lacking."generationId"
      AND "holderGenerationId" = lacking."holderGenerationId" AND sender = ${person(memberId)} OFFSET 0)`;

const toAddress = ({ generationId, party, holderGenerationId }: Row): GrantAddress => ({
  generationId,
  party: toPartyId(party),
  holderGenerationId,
});

export async function hasGrantsDue(tx: Transaction, memberId: string): Promise<boolean> {
  return (await tx.$queryRaw<Row[]>`${dueSql(memberId)} LIMIT 1`).length > 0;
}

/** A page, so that what the viewer turns out to be unable to give hides nothing behind it. */
export async function findGrantsDue({ db, viewer }: MemberContext, after?: GrantAddress): Promise<GrantAddress[]> {
  const rows = await db.$queryRaw<Row[]>`
    SELECT * FROM (${dueSql(viewer.memberId)}) due
    WHERE ("generationId", "holderGenerationId") > (${after?.generationId ?? ""}, ${after?.holderGenerationId ?? ""})
    ORDER BY "generationId", "holderGenerationId" LIMIT ${limits.historyGrantsPerChange}`;
  return rows.map(toAddress);
}

/** Keeps those that are due from the viewer and drops the rest, which another holder may just have sent. */
export function storeGrantsDue({ db, viewer }: MemberContext, grants: Grant[]) {
  return transact(db, async (tx) => {
    await lockKeyrings(tx);
    const rows = await tx.$queryRaw<Row[]>`
      SELECT * FROM (${dueSql(viewer.memberId)}) due
      WHERE "generationId" = ANY(${grants.map(({ generationId }) => generationId)}::text[])`;
    const keyringIds = new Map(rows.map((row) => [addressOf(toAddress(row)), row.keyringId]));
    const due = grants.flatMap((grant) => {
      const keyringId = keyringIds.get(addressOf(grant));
      return keyringId ? [{ ...grant, keyringId }] : [];
    });
    if (due.length === 0) return;

    await storeGrants(tx, due, { sender: person(viewer.memberId) });
    const parties = [...new Set(due.map(({ party }) => party))];
    await closeHistory(tx, [...new Set(keyringIds.values())], parties);
    for (const party of parties) await publish(tx, { parties: [party] }, keyringTopic, { subject: party });
  });
}
