/** What a member can do for a party that was reset: let it back in, and give back its history. */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import type { Grant } from "@/protocol/keyrings/grant";
import { limits } from "@/protocol/limits";
import { memberIdOf, type PartyId, type Subject, toPartyId, toSubject } from "@/protocol/party";
import { audit } from "../audit/record";
import type { MemberContext } from "../context";
import { transact, type Transaction } from "../db/client";
import { Prisma } from "../db/generated/client";
import { publish } from "../live/publish";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { ensureCurrent } from "./check-change";
import { goneSql, partiesSql, usableKeys } from "./parties";
import { storeGrants } from "./store";

/**
 * Generations of circles that the member was granted, and that a reset cost the party: those granted only to its old
 * keys, and those made while it was locked out of a circle that was then replaced, where nobody can let it back in.
 */
function lostGenerations(tx: Transaction, memberId: string, party: PartyId) {
  return tx.$queryRaw<{ keyringId: Hash; generationId: Hash }[]>`
    SELECT DISTINCT mine."keyringId", mine."generationId" FROM "KeyringHolder" seat
    JOIN "Keyring" circle ON circle.id = seat."keyringId" AND circle.kind = 'circle'
    JOIN "KeyringHolder" held ON held."keyringId" = circle.id AND held.party <> seat.party
    JOIN "Grant" mine ON mine."keyringId" = circle.id AND mine.party = held.party
    LEFT JOIN "Keyring" seated ON seated.id = seat."holderKeyringId"
    WHERE seat.party = ${party} AND held.party IN (${partiesSql(memberId)}) AND NOT ${goneSql(Prisma.sql`seat.party`)}
      AND coalesce(
        (SELECT bool_and(keys."liveSubject" IS NULL) FROM "Grant" theirs
          JOIN "KeyringEntry" made ON made.hash = theirs."holderGenerationId"
          JOIN "Keyring" keys ON keys.id = made."keyringId"
          WHERE theirs."generationId" = mine."generationId" AND theirs.party = seat.party),
        circle."liveSubject" IS NULL AND seat.waiting AND seated.id IS NOT NULL AND seated."liveSubject" IS NULL
          AND EXISTS (SELECT FROM "Grant" earlier JOIN "KeyringEntry" made ON made.hash = earlier."generationId"
            WHERE earlier."keyringId" = circle.id AND earlier.party = seat.party
              AND made.position < (SELECT position FROM "KeyringEntry" WHERE hash = mine."generationId")))
    LIMIT ${limits.grantsPerChange}`;
}

export async function findLostHistory({ db, viewer }: MemberContext, party: PartyId): Promise<Hash[]> {
  return (await lostGenerations(db, viewer.memberId, party)).map(({ generationId }) => generationId);
}

export function giveBackHistory(ctx: MemberContext, { party, grants }: { party: PartyId; grants: Grant[] }) {
  return transact(ctx.db, async (tx) => {
    const lost = await lostGenerations(tx, ctx.viewer.memberId, party);
    if (lost.length === 0) throw new AppError("not_found");
    const current = (await usableKeys(tx, [party])).get(party)?.generation;
    ensureCurrent(grants.every((grant) => grant.party === party && grant.holderGenerationId === current));

    const circles = new Map(lost.map(({ generationId, keyringId }) => [generationId, keyringId]));
    for (const keyringId of new Set(circles.values())) {
      await storeGrants(
        tx,
        keyringId,
        grants.filter(({ generationId }) => circles.get(generationId) === keyringId),
      );
    }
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
