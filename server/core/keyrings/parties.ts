/** What the server knows of parties, for authorising by a keyring's roster. */
import { sql } from "kysely";
import type { Hash } from "@/protocol/crypto/hash";
import { memberIdOf, type PartyId, person, type Subject, toPartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { anyOf, query, rowsOf, toSql } from "@/server/platform/db/typed";

/** The member's own party and those of the teams that they are in now. */
export function heldParties(memberId: string) {
  const teams = query
    .selectFrom("KeyringHolder as place")
    .innerJoin("Keyring as team", "team.id", "place.keyringId")
    .select("team.liveSubject as party")
    .where("place.party", "=", person(memberId))
    .where("team.kind", "=", sql.lit("team"))
    .where("team.liveSubject", "is not", null);
  return sql<{ party: string }>`(SELECT ${person(memberId)}::text AS party UNION ALL ${teams})`;
}

export const partiesSql = (memberId: string) => toSql(heldParties(memberId));

/** The subjects whose live keyring the member holds now, directly or through a team. */
export const heldSubjects = (memberId: string) =>
  query
    .selectFrom("KeyringHolder as holder")
    .innerJoin("Keyring as held", "held.id", "holder.keyringId")
    .select("held.liveSubject")
    .where("holder.party", "=", anyOf(heldParties(memberId)))
    .where("held.liveSubject", "is not", null);

export async function partiesOf(tx: Transaction, memberId: string): Promise<PartyId[]> {
  const rows = await rowsOf(tx, heldParties(memberId));
  return rows.map(({ party }) => toPartyId(party));
}

/** Whether the member holds or held any keyring of the subject, and so may know that it exists. */
export async function hasHeld(tx: Transaction, memberId: string, subject: Subject): Promise<boolean> {
  const mine = { some: { party: { in: await partiesOf(tx, memberId) } } };
  return (await tx.keyring.count({ where: { subject, OR: [{ holders: mine }, { departures: mine }] } })) > 0;
}

/** A condition on a keyring's subject: it is a person who is deactivated or deleted. */
export function goneSql(subject: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`CASE WHEN ${subject} LIKE 'person:%' THEN NOT EXISTS (
    SELECT FROM "Member" WHERE id = substr(${subject}, 8)::uuid AND status NOT IN ('deactivated', 'deleted')
  ) ELSE false END`;
}

export type UsableKeys = Map<string, { keyring: Hash; generation: Hash }>;

/** The current keys of those parties that have any and are not gone. */
export async function usableKeys(tx: Transaction, parties: PartyId[]): Promise<UsableKeys> {
  const rows = await tx.$queryRaw<{ subject: string; keyring: Hash; generation: Hash }[]>`
    SELECT k.subject, k.id AS keyring, k."generationId" AS generation FROM "Keyring" k
    WHERE k."liveSubject" = ANY(${parties}::text[]) AND NOT ${goneSql(Prisma.sql`k.subject`)}`;
  return new Map(rows.map(({ subject, ...keys }) => [subject, keys]));
}

/** Whether every person among these parties is a member that others may know of. */
export async function allKnown(tx: Transaction, parties: PartyId[]): Promise<boolean> {
  const ids = parties.flatMap((party) => memberIdOf(party) ?? []);
  return ids.length === (await tx.member.count({ where: { id: { in: ids }, status: { not: "awaitingApproval" } } }));
}
