/** What a member can do for a party that was reset: let it back in, and give back its history. */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import type { Grant } from "@/protocol/keyrings/grant";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { memberIdOf, type PartyId, person, type Subject, toPartyId, toSubject } from "@/protocol/party";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { audit } from "../audit/record";
import type { MemberContext } from "../context/context";
import { publish } from "../live/publish";
import { ensureCurrent } from "./check-change";
import { isLiveSql } from "./grant-checks";
import { lockKeyrings } from "./notify";
import { goneSql, partiesSql, usableKeys } from "./parties";
import { storeGrants } from "./store";

/** Conditions on the grant `theirs`. The first: a reader has found no working grant of its generation. */
const isRequestedSql = Prisma.sql`EXISTS (
  SELECT FROM "GrantRequest" r JOIN "Keyring" reader ON reader.id = r."readerId" AND reader."liveSubject" IS NOT NULL
  WHERE r."keyringId" = theirs."keyringId" AND r."generationId" = theirs."generationId" AND r.party = theirs.party)`;
const isUnconfirmedSql = Prisma.sql`(${isRequestedSql}
  OR NOT EXISTS (SELECT FROM "GrantCheck" WHERE party = theirs.party AND through >= theirs.id))`;
const isForLiveKeysSql = isLiveSql(Prisma.sql`theirs."holderGenerationId"`);

/**
 * Generations of circles that the member was granted, and that a reset cost the party: those granted only to its old
 * keys, and those made while it was locked out of a circle that was then replaced, where nobody can let it back in.
 * What someone else gave back counts only once the party has found that it works.
 */
function lostGenerations(tx: Transaction, memberId: string, party: PartyId, among = Prisma.sql`TRUE`) {
  return tx.$queryRaw<{ keyringId: Hash; generationId: Hash }[]>`
    SELECT DISTINCT mine."keyringId", mine."generationId" FROM "KeyringHolder" seat
    JOIN "Keyring" circle ON circle.id = seat."keyringId" AND circle.kind = 'circle'
    JOIN "KeyringHolder" held ON held."keyringId" = circle.id AND held.party <> seat.party
    JOIN "Grant" mine ON mine."keyringId" = circle.id AND mine.party = held.party
    LEFT JOIN "Keyring" seated ON seated.id = seat."holderKeyringId"
    WHERE seat.party = ${party} AND held.party IN (${partiesSql(memberId)}) AND NOT ${goneSql(Prisma.sql`seat.party`)}
      AND ${among}
      AND coalesce(
        (SELECT bool_and(NOT ${isForLiveKeysSql}) FROM "Grant" theirs
          WHERE theirs."generationId" = mine."generationId" AND theirs.party = seat.party
            AND NOT (${isForLiveKeysSql} AND theirs.sender IS DISTINCT FROM ${person(memberId)}
              AND CASE WHEN theirs."givenBack" THEN ${isUnconfirmedSql} ELSE ${isRequestedSql} END)),
        circle."liveSubject" IS NULL AND seat.waiting AND seated.id IS NOT NULL AND seated."liveSubject" IS NULL
          AND EXISTS (SELECT FROM "Grant" earlier JOIN "KeyringEntry" made ON made.hash = earlier."generationId"
            WHERE earlier."keyringId" = circle.id AND earlier.party = seat.party
              AND made.position < (SELECT position FROM "KeyringEntry" WHERE hash = mine."generationId")))
    ORDER BY mine."generationId" LIMIT ${limits.grantsPerChange}`;
}

export async function findLostHistory({ db, viewer }: MemberContext, party: PartyId, after = ""): Promise<Hash[]> {
  const lost = await lostGenerations(db, viewer.memberId, party, Prisma.sql`mine."generationId" > ${after}`);
  return lost.map(({ generationId }) => generationId);
}

export function giveBackHistory(ctx: MemberContext, { party, grants }: { party: PartyId; grants: Grant[] }) {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    await lockKeyrings(tx);
    const named = Prisma.sql`mine."generationId" = ANY(${grants.map(({ generationId }) => generationId)}::text[])`;
    const lost = await lostGenerations(tx, memberId, party, named);
    if (lost.length === 0 && (await lostGenerations(tx, memberId, party)).length === 0) throw new AppError("not_found");
    const current = (await usableKeys(tx, [party])).get(party)?.generation;
    ensureCurrent(grants.every((grant) => grant.party === party && grant.holderGenerationId === current));

    const circles = new Map(lost.map(({ generationId, keyringId }) => [generationId, keyringId]));
    const placed = grants.flatMap((grant) => {
      const keyringId = circles.get(grant.generationId);
      return keyringId ? [{ ...grant, keyringId }] : [];
    });
    await storeGrants(tx, placed, { sender: person(memberId), givenBack: true });
    await publish(tx, { parties: [party] }, keyringTopic, { subject: party });
    await audit(tx, ctx, {
      action: "keyring.history_shared",
      subjectId: memberIdOf(party) ?? undefined,
      details: { party },
    });
  });
}

export type Reset = {
  party: PartyId;
  /** The teams and managed circles that the viewer manages, where the party still stands with its old keys. */
  lockedOutOf: Subject[];
};

/** The parties that stand with replaced keys in a live keyring that the viewer holds. */
export async function findResets({ db, viewer }: MemberContext): Promise<Reset[]> {
  const rows = await db.$queryRaw<{ party: string; subjects: string[] | null }[]>`
    SELECT other.party, array_agg(DISTINCT k.subject) FILTER (WHERE mine.role <> 'holder' AND NOT mine.waiting
      AND mine."holderKeyringId" = own.id) AS subjects
    FROM "KeyringHolder" mine
    JOIN "Keyring" own ON own."liveSubject" = mine.party
    JOIN "Keyring" k ON k.id = mine."keyringId" AND k."liveSubject" IS NOT NULL
    JOIN "KeyringHolder" other ON other."keyringId" = k.id AND other.party <> mine.party
    JOIN "Keyring" old ON old.id = other."holderKeyringId" AND old."liveSubject" IS NULL
    WHERE mine.party IN (${partiesSql(viewer.memberId)}) AND NOT ${goneSql(Prisma.sql`other.party`)}
    GROUP BY other.party LIMIT ${limits.keyringsPerFetch}`;
  return rows.map(({ party, subjects }) => ({ party: toPartyId(party), lockedOutOf: (subjects ?? []).map(toSubject) }));
}
