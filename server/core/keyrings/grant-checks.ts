/**
 * The server cannot look inside a grant, so each reader checks those to themselves and to their teams, once and in order.
 * What they report may be false. It therefore changes only what they are served and shown, and what they are sent again.
 */
import { toBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { DAY_MS, fromNow } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { parseEntry } from "@/protocol/keyrings/entry";
import { holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import { type GrantName, type GrantReport, keyringTopic, type UncheckedGrant } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { type PartyId, person, type Subject, toPartyId, toSubject } from "@/protocol/party";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import type { MemberContext } from "../context/context";
import { publish } from "../live/publish";
import { keyringAt } from "./logs";
import { partiesSql } from "./parties";

/** An expression: the id of the member's own keyring, under which their checks are kept. */
export const readerSql = (memberId: string) =>
  Prisma.sql`(SELECT id FROM "Keyring" WHERE "liveSubject" = ${person(memberId)})`;

/** A condition on a generation's id: its keyring has not been replaced. */
export const isLiveSql = (generationId: Prisma.Sql) => Prisma.sql`(
  SELECT keys."liveSubject" IS NOT NULL FROM "KeyringEntry" made JOIN "Keyring" keys ON keys.id = made."keyringId"
  WHERE made.hash = ${generationId})`;

/** A subquery: the generations of the live keyrings of a subquery's parties. */
export const liveKeysSql = (parties: Prisma.Sql) => Prisma.sql`
  SELECT hash FROM "KeyringEntry" WHERE "keyringId" = ANY(ARRAY(
    SELECT id FROM "Keyring" JOIN (${parties}) named ON "liveSubject" = party))`;

/** A subquery: the member's own party, and the teams whose keys they have been given, with how far each is checked. */
const checkedSql = (memberId: string) => Prisma.sql`
  SELECT mine.party, own.id AS "readerId", coalesce(c.through, 0) AS through
  FROM (${partiesSql(memberId)}) mine JOIN "Keyring" own ON own."liveSubject" = ${person(memberId)}
  LEFT JOIN "GrantCheck" c ON c."readerId" = own.id AND c.party = mine.party
  WHERE mine.party = own.subject OR EXISTS (
    SELECT FROM "Keyring" team JOIN "KeyringHolder" seat ON seat."keyringId" = team.id
    WHERE team."liveSubject" = mine.party AND seat.party = own.subject AND seat."holderKeyringId" = own.id AND NOT seat.waiting)`;

/** A subquery: the generations whose grants the member checks. A reset or a replacement ends the checks on earlier ones. */
export const checkedKeysSql = (memberId: string) => liveKeysSql(checkedSql(memberId));

/** A condition on the grant `g` and a row `checked` of `checkedSql`. What members wrap for themselves needs no check. */
const isUncheckedSql = Prisma.sql`g.party = checked.party AND g.id > checked.through
  AND g.sender IS DISTINCT FROM g.party AND ${isLiveSql(Prisma.sql`g."holderGenerationId"`)}`;

/** The member's own party comes first, since its grants hold the teams' keys. */
export async function partiesToCheck(tx: Transaction, memberId: string): Promise<PartyId[]> {
  const rows = await tx.$queryRaw<{ party: string }[]>`
    SELECT party FROM (${checkedSql(memberId)}) checked,
      LATERAL (SELECT FROM "Grant" g WHERE ${isUncheckedSql} LIMIT 1) waiting
    ORDER BY party`;
  return rows.map(({ party }) => toPartyId(party));
}

type GrantRow = { id: bigint; keyringId: Hash; generationId: Hash; holderGenerationId: Hash; sender: string | null };

function nextUnchecked(tx: Transaction, memberId: string, party: PartyId) {
  return tx.$queryRaw<(GrantRow & { readerId: Hash; wrapped: Uint8Array<ArrayBuffer> })[]>`
    SELECT next.*, checked."readerId" FROM (${checkedSql(memberId)}) checked,
      LATERAL (SELECT * FROM "Grant" g WHERE ${isUncheckedSql} ORDER BY id LIMIT ${limits.grantsPerBatch}) next
    WHERE checked.party = ${party} ORDER BY next.id`;
}

export async function findUnchecked({ db, viewer, communityId }: MemberContext, party: PartyId) {
  const rows = await nextUnchecked(db, viewer.memberId, party);
  const entries = await db.keyringEntry.findMany({ where: { hash: { in: rows.map((row) => row.generationId) } } });
  const actions = new Map(entries.map(({ hash, bytes }) => [hash, parseEntry(communityId, bytes).body.action]));
  return rows.flatMap(({ keyringId, generationId, holderGenerationId, sender, wrapped }): UncheckedGrant[] => {
    const action = actions.get(generationId);
    if (!action || !("generation" in action)) return [];
    const name = { generationId, holderGenerationId, sender: sender === null ? null : toPartyId(sender) };
    return [{ ...name, party, keyringId, wrapped: toBase64(wrapped), published: action.generation }];
  });
}

const isNamed = (row: GrantRow, name: GrantName) =>
  row.generationId === name.generationId &&
  row.holderGenerationId === name.holderGenerationId &&
  row.sender === name.sender;

/** Who made the grant's generation, and with which keys the party held the keyring then. */
function originOf(keyring: Keyring | undefined, party: PartyId, generationId: Hash) {
  const position = keyring?.generations.find(({ id }) => id === generationId)?.position ?? -1;
  const entry = keyring?.entries[position];
  if (!keyring || !entry) throw new AppError("not_found");
  return { maker: person(entry.signerId), keysThen: holderAt(keyring, party, position)?.generation };
}

type Fault = GrantRow & { reason: GrantReport["faults"][number]["reason"] };

/** Discards the grants for this reader, and asks the other holders for their generations. */
async function storeFaults(tx: Transaction, ctx: MemberContext, readerId: Hash, report: GrantReport, faults: Fault[]) {
  const { party, wrapFor } = report;
  const theirs =
    wrapFor && (await tx.keyring.count({ where: { liveSubject: party, entries: { some: { hash: wrapFor } } } }));
  if (!wrapFor || !theirs) throw new AppError("keyring_moved");

  const keyrings = new Map<Hash, Keyring>();
  for (const row of await tx.keyring.findMany({ where: { id: { in: faults.map(({ keyringId }) => keyringId) } } }))
    keyrings.set(row.id, await keyringAt(tx, ctx, row));
  const traced = faults.map((fault) => ({
    ...fault,
    ...originOf(keyrings.get(fault.keyringId), party, fault.generationId),
  }));

  await tx.grantFault.createMany({
    data: traced.map(({ id, reason, sender, holderGenerationId, maker, keysThen }) => {
      // With no sender on record, a grant that had to come with its generation is still known to be its maker's.
      const sentBy = sender ?? (keysThen === holderGenerationId ? maker : null);
      return { readerId, grantId: id, reason, signer: { useless: sentBy, wrongKey: maker, unreachable: null }[reason] };
    }),
  });
  // A request keeps its first key for as long as that is live, so nobody can be made to answer one twice.
  await tx.$executeRaw`
    DELETE FROM "GrantRequest" r WHERE "readerId" = ${readerId} AND party = ${party}
      AND NOT ${isLiveSql(Prisma.sql`r."holderGenerationId"`)}`;
  await tx.grantRequest.createMany({
    data: traced.map(({ keyringId, generationId, keysThen }) => ({
      readerId,
      keyringId,
      generationId,
      party,
      holderGenerationId: wrapFor,
      original: Boolean(keysThen),
    })),
    skipDuplicates: true,
  });
}

/** Drops the requests for those of these generations that some grant has given the reader. */
async function closeRequests(tx: Transaction, readerId: Hash, party: PartyId, checked: GrantRow[], through: bigint) {
  await tx.$executeRaw`
    DELETE FROM "GrantRequest" r WHERE "readerId" = ${readerId} AND party = ${party}
      AND "generationId" = ANY(${checked.map(({ generationId }) => generationId)}::text[])
      AND EXISTS (SELECT FROM "Grant" g WHERE g."generationId" = r."generationId" AND g.party = r.party
        AND g.id <= ${through} AND ${isLiveSql(Prisma.sql`g."holderGenerationId"`)}
        AND NOT EXISTS (SELECT FROM "GrantFault" WHERE "readerId" = ${readerId} AND "grantId" = g.id))`;
}

/** Tells the reader's own devices, and those who can now help. */
async function announceFaults(tx: Transaction, memberId: string, party: PartyId, faults: Fault[]) {
  const where = { generationId: { in: faults.map(({ generationId }) => generationId) } };
  const helpers = (await tx.grant.groupBy({ by: ["party"], where })).map((row) => toPartyId(row.party));
  await publish(tx, { parties: [person(memberId), ...helpers] }, keyringTopic, { subject: party });
}

/** A report on grants that are already checked, as by another of the member's devices, changes nothing. */
export function recordReport(ctx: MemberContext, report: GrantReport) {
  const { memberId } = ctx.viewer;
  const { party } = report;
  return transact(ctx.db, async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`quiet-hours/grant-checks/${memberId}`}))`;
    const next = await nextUnchecked(tx, memberId, party);
    const checked = next.slice(0, next.findIndex((row) => isNamed(row, report.through)) + 1);
    const last = checked.at(-1);
    if (!last) return;
    const { readerId, id: through } = last;
    await tx.grantCheck.upsert({
      where: { readerId_party: { readerId, party } },
      create: { readerId, party, through },
      update: { through },
    });

    const faults = checked.flatMap((row) => {
      const reason = report.faults.find((fault) => isNamed(row, fault))?.reason;
      return reason ? [{ ...row, reason }] : [];
    });
    if (faults.length > 0) {
      await storeFaults(tx, ctx, readerId, report, faults);
      await announceFaults(tx, memberId, party, faults);
    }
    await closeRequests(tx, readerId, party, checked, through);
  });
}

export type BadGrants = {
  /** Null if the first release stored them and the log does not tell. */
  signer: PartyId | null;
  subject: Subject;
  count: number;
};

/** What the viewer has lately found to be bad, by who sent it and what for. Newest first. */
export async function findBadGrants({ db, viewer }: MemberContext): Promise<BadGrants[]> {
  const rows = await db.$queryRaw<{ signer: string | null; subject: string; count: number }[]>`
    SELECT fault.signer, k.subject, count(*)::int AS count
    FROM "GrantFault" fault JOIN "Grant" g ON g.id = fault."grantId" JOIN "Keyring" k ON k.id = g."keyringId"
    WHERE fault."readerId" = ${readerSql(viewer.memberId)} AND fault.reason <> 'unreachable'
    GROUP BY 1, 2 HAVING max(fault."createdAt") > ${fromNow(-limits.badGrantNoticeDays * DAY_MS)}
    ORDER BY max(fault."createdAt") DESC LIMIT ${limits.badGrantNotices}`;
  return rows.map(({ signer, subject, count }) => ({
    signer: signer === null ? null : toPartyId(signer),
    subject: toSubject(subject),
    count,
  }));
}
