/** Gathers the logs and grants that a page of envelopes needs, in two queries however long the page is. */
import type { Bytes } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { envelopeReferences, parseEnvelope } from "@/protocol/envelope";
import { isAppError } from "@/protocol/errors";
import type { KeyBundle, WireLog } from "@/protocol/keyrings/wire";
import { type KeyringKind, partiesIn, type Subject, toPartyId } from "@/protocol/party";
import type { Transaction } from "../db/client";
import { Prisma } from "../db/generated/client";
import { base64Sql } from "../db/text-sql";
import { goneSql, partiesSql } from "./parties";

type Wanted = {
  /** Stored envelopes that the member is about to open. */
  envelopes?: (Bytes | null | undefined)[];
  /** Log entries, by hash. */
  hashes?: Hash[];
  /** Keyrings to send with all their holders' logs, so that the member can seal to them. Costly for a large group. */
  subjects?: Subject[];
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

type LogRow = WireLog & { kind: KeyringKind };

/**
 * Any member may read a party's log. A circle's is for its holders, and for past ones up to their removal. Those who
 * joined its replacement get it too, or they could not tell what came before them from a forgery.
 */
function readLogs(tx: Transaction, memberId: string, hashes: Hash[], subjects: Subject[]) {
  return tx.$queryRaw<LogRow[]>`
    WITH mine AS (${partiesSql(memberId)}),
    asked AS (
      SELECT "keyringId" AS id FROM "KeyringEntry" WHERE hash = ANY(${hashes}::text[])
      UNION SELECT id FROM "Keyring" WHERE subject = ANY(${subjects}::text[])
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
    )
    SELECT k.id, k.kind::text, k."liveSubject" IS NOT NULL AS live, k.stale, ${goneSql(Prisma.sql`k.subject`)} AS gone,
      (SELECT json_agg(${base64Sql(Prisma.sql`bytes`)} ORDER BY position) FROM "KeyringEntry"
        WHERE "keyringId" = k.id AND position <= last) AS entries
    FROM chosen JOIN "Keyring" k USING (id)`;
}

type GrantRow = { generationId: Hash; party: string; holderGenerationId: Hash; wrapped: string };

export async function bundleOf(tx: Transaction, memberId: string, wanted: Wanted): Promise<KeyBundle> {
  const { envelopes = [], hashes = [], subjects = [] } = wanted;
  const references = [...new Set([...hashes, ...envelopes.flatMap(referencesIn)])];
  if (references.length + subjects.length === 0) return { logs: [], grants: [], complete: [] };

  const rows = await readLogs(tx, memberId, references, subjects);
  const grants = await tx.$queryRaw<GrantRow[]>`
    SELECT "generationId", party, "holderGenerationId", ${base64Sql(Prisma.sql`wrapped`)} AS wrapped FROM "Grant"
    WHERE party = ANY(ARRAY(${partiesSql(memberId)}))
      AND "keyringId" = ANY(${rows.filter(({ kind }) => kind !== "person").map(({ id }) => id)}::text[])`;
  const logsOf = (kind: KeyringKind) =>
    rows
      .filter((row) => row.kind === kind)
      .map(({ id, live, stale, gone, entries }) => ({ id, live, stale, gone, entries }));
  return {
    logs: [logsOf("person"), logsOf("team"), logsOf("circle")],
    grants: grants.map((grant) => ({ ...grant, party: toPartyId(grant.party) })),
    complete: subjects,
  };
}
