/** Gathers the logs and grants that a page of envelopes needs, in two queries however long the page is. */
import type { Bytes } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { isAppError } from "@/protocol/errors";
import type { KeyBundle, KnownLog, WireLog } from "@/protocol/keyrings/wire";
import { type KeyringKind, partiesIn, type Subject, toPartyId } from "@/protocol/party";
import { envelopeReferences, parseEnvelope } from "@/protocol/sealed/envelope";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { base64Sql } from "@/server/platform/db/text-sql";
import { checkedKeysSql, readerSql } from "./grant-checks";
import { goneSql, partiesSql } from "./parties";

type Wanted = {
  /** Stored envelopes that the member is about to open. */
  envelopes?: (Bytes | null | undefined)[];
  /** Log entries, by hash. */
  hashes?: Hash[];
  /** Keyrings to send with all their holders' logs, so that the member can seal to them. Costly for a large group. */
  subjects?: Subject[];
  /** What the member has already, and is not sent again. */
  known?: KnownLog[];
  /** Every sender's grant to the keys whose grants the member no longer checks. The first release's client takes one a key. */
  rivals?: boolean;
};

function referencesIn(envelope: Bytes | null | undefined): Hash[] {
  try {
    return envelope ? envelopeReferences(parseEnvelope(envelope)) : [];
  } catch (error) {
    // The reader is told about this one field; the rest of the page still opens.
    if (isAppError(error, "malformed")) return [];
    throw error;
  }
}

type LogRow = WireLog & { kind: KeyringKind; knownHead: Hash | null };

/**
 * Any member may read a party's log. A circle's is for its holders, and for past ones up to their removal. Those who
 * joined its replacement get it too, or they could not tell what came before them from a forgery. A managed circle
 * comes with all that it replaced or that replaced it, since the member has pinned just one of them.
 */
function readLogs(tx: Transaction, memberId: string, hashes: Hash[], subjects: Subject[], heads: Hash[]) {
  return tx.$queryRaw<LogRow[]>`
    WITH mine AS (${partiesSql(memberId)}),
    named AS (
      SELECT k.id, k.subject FROM "KeyringEntry" e JOIN "Keyring" k ON k.id = e."keyringId" WHERE hash = ANY(${hashes}::text[])
    ),
    asked AS (
      SELECT id FROM named
      UNION SELECT id FROM "Keyring"
        WHERE subject = ANY(${subjects}::text[] || ARRAY(SELECT subject FROM named WHERE subject LIKE 'managed:%'))
    ),
    reach AS (
      SELECT k.id, k.kind, k.subject, CASE
        WHEN k.kind <> 'circle' OR EXISTS (SELECT FROM "KeyringHolder" h JOIN mine USING (party) WHERE h."keyringId" = k.id)
          OR k."liveSubject" IS NULL AND EXISTS (
            SELECT FROM "Keyring" later, mine WHERE later.subject = k.subject AND later."rotatedAt" > k."rotatedAt"
              AND (EXISTS (SELECT FROM "KeyringHolder" h WHERE h."keyringId" = later.id AND h.party = mine.party)
                OR EXISTS (SELECT FROM "KeyringDeparture" d WHERE d."keyringId" = later.id AND d.party = mine.party)))
        THEN 2147483647
        ELSE (SELECT max(d.position) FROM "KeyringDeparture" d JOIN mine USING (party) WHERE d."keyringId" = k.id)
      END AS last
      FROM asked JOIN "Keyring" k USING (id)
    ),
    near AS (
      SELECT subject AS party FROM reach WHERE kind <> 'circle'
      UNION SELECT unnest(${subjects.flatMap(partiesIn)}::text[])
      UNION SELECT unnest(e.signers) FROM reach JOIN "KeyringEntry" e ON e."keyringId" = reach.id AND e.position <= last
      UNION SELECT h.party FROM reach JOIN "KeyringHolder" h ON h."keyringId" = reach.id
        WHERE last = 2147483647 AND reach.subject = ANY(${subjects}::text[])
      UNION SELECT party FROM mine WHERE party LIKE 'person:%'
        OR EXISTS (SELECT FROM reach JOIN "Grant" g ON g."keyringId" = reach.id WHERE g.party = mine.party)
    ),
    parties AS (
      SELECT party FROM near
      UNION SELECT unnest(e.signers) FROM "Keyring" k JOIN "KeyringEntry" e ON e."keyringId" = k.id
        WHERE k.subject = ANY(ARRAY(SELECT party FROM near WHERE party LIKE 'team:%'))
    ),
    chosen AS (
      SELECT id, last FROM reach WHERE kind = 'circle' AND last IS NOT NULL
      UNION ALL SELECT id, 2147483647 FROM "Keyring" WHERE subject = ANY(ARRAY(SELECT party FROM parties))
    ),
    known AS MATERIALIZED (
      SELECT DISTINCT ON ("keyringId") "keyringId", hash, position FROM "KeyringEntry" WHERE hash = ANY(${heads}::text[])
    )
    SELECT k.id, k.kind::text, k."liveSubject" IS NOT NULL AS live, k.stale, ${goneSql(Prisma.sql`k.subject`)} AS gone,
      had.hash AS "knownHead",
      (SELECT coalesce(json_agg(${base64Sql(Prisma.sql`bytes`)} ORDER BY position), '[]') FROM "KeyringEntry"
        WHERE "keyringId" = k.id AND position <= last AND position > coalesce(had.position, -1)) AS entries
    FROM chosen JOIN "Keyring" k USING (id) LEFT JOIN known had ON had."keyringId" = k.id AND had.position <= last`;
}

type GrantRow = { generationId: Hash; party: string; holderGenerationId: Hash; wrapped: string };

/**
 * Of several grants to one key, the first that the member has not discarded. Those up to a known head are left out if
 * the member has as many: an old generation can get new grants.
 */
function readGrants(tx: Transaction, memberId: string, logs: LogRow[], { known = [], rivals }: Wanted) {
  const counts = new Map(known.map(({ head, grants }) => [head, grants]));
  const rival = rivals
    ? Prisma.sql`CASE WHEN "holderGenerationId" IN (${checkedKeysSql(memberId)}) THEN 0 ELSE g.id END`
    : Prisma.sql`0`;
  return tx.$queryRaw<GrantRow[]>`
    SELECT "generationId", party, "holderGenerationId", ${base64Sql(Prisma.sql`wrapped`)} AS wrapped
    FROM unnest(
      ${logs.map(({ id }) => id)}::text[], ${logs.map(({ knownHead }) => knownHead ?? "")}::text[],
      ${logs.map(({ knownHead }) => counts.get(knownHead ?? "") ?? 0)}::int[]
    ) log (id, head, had), LATERAL (
      SELECT *, count(*) FILTER (WHERE old) OVER () AS olds FROM (
        SELECT DISTINCT ON ("generationId", "holderGenerationId", rival)
          g.*, ${rival} AS rival,
          log.had > 0 AND (SELECT position FROM "KeyringEntry" WHERE hash = g."generationId")
          <= (SELECT position FROM "KeyringEntry" WHERE hash = log.head) AS old
        FROM "Grant" g WHERE party = ANY(ARRAY(${partiesSql(memberId)})) AND "keyringId" = log.id
          AND NOT EXISTS (SELECT FROM "GrantFault"
            WHERE "readerId" = ${readerSql(memberId)} AND "grantId" = g.id AND reason <> 'unreachable')
        ORDER BY "generationId", "holderGenerationId", rival, g.id
      ) mine
    ) counted
    WHERE NOT old OR olds <> had`;
}

export async function bundleOf(tx: Transaction, memberId: string, wanted: Wanted): Promise<KeyBundle> {
  const { envelopes = [], hashes = [], subjects = [], known = [] } = wanted;
  const references = [...new Set([...hashes, ...envelopes.flatMap(referencesIn)])];
  if (references.length + subjects.length === 0) return { logs: [], grants: [], complete: [] };

  const heads = known.map(({ head }) => head);
  const rows = await readLogs(tx, memberId, references, subjects, heads);
  const shared = rows.filter(({ kind }) => kind !== "person");
  const grants = await readGrants(tx, memberId, shared, wanted);
  const logsOf = (wantedKind: KeyringKind) =>
    rows.flatMap(({ kind, knownHead, ...log }) =>
      kind === wantedKind ? [knownHead ? { ...log, continues: true } : log] : [],
    );
  return {
    logs: [logsOf("person"), logsOf("team"), logsOf("circle")],
    grants: grants.map((grant) => ({ ...grant, party: toPartyId(grant.party) })),
    complete: subjects,
  };
}
