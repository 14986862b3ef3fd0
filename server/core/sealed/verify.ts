/** Checks every stored envelope as far as anyone can who has no key. */
import { type Bytes, parseJson } from "@/protocol/bytes";
import type { Locate } from "@/protocol/keyrings/keyring";
import { type Envelope, envelopeReferences, parseEnvelope } from "@/protocol/sealed/envelope";
import type { SealedField } from "@/protocol/sealed/field";
import { authorshipOf, checkEnvelopeSignature } from "@/protocol/sealed/sealing";
import { Prisma } from "@/server/platform/db/generated/client";
import { type Inspection, type Progress, startInspection } from "@/server/platform/db/inspection";
import { batchesOf, inSnapshot } from "@/server/platform/db/snapshot";
import { toSql } from "@/server/platform/db/typed";
import { unlessRefused } from "@/server/platform/system/errors";
import type { Context } from "../context/context";
import { storedLogs } from "../keyrings/stored-logs";
import { sourcesOf, storedRecords } from "./sources";

type Row = { id: string; envelope: Bytes };

type Stored = { communityId: string; field: SealedField; row: Row; envelope: Envelope };

async function faultOf({ communityId, field, row, envelope }: Stored, locate: Locate): Promise<string | null> {
  if (envelope.mode === "plain") {
    return unlessRefused(() => parseJson(envelope.content, field.content))
      ? null
      : "is not encrypted, and is malformed";
  }
  const { data: facts } = field.facts.safeParse(row);
  if (!facts) return "is in a row whose other values are malformed";
  const slot = { communityId, field, record: { id: row.id, facts } };
  const authorship = unlessRefused(() => authorshipOf(slot, envelope, locate));
  if (!authorship) return "was sealed for other readers, or by someone who could not write it";
  return checkEnvelopeSignature(slot, envelope, authorship.signer.place.entry.generation.verify).then(
    () => null,
    () => "does not match its signature: it or its row was altered",
  );
}

/** `plain` have no signature to check. `unchecked` rest on a log that is damaged itself. */
export type EnvelopeInspection = Inspection & { plain: number; unchecked: number };

export function verifyEnvelopes(ctx: Context, progress: Progress): Promise<EnvelopeInspection> {
  const { communityId } = ctx;
  const sources = sourcesOf(ctx);
  return inSnapshot(ctx.db, async (tx) => {
    const counts = sources.map((source) => Prisma.sql`(SELECT count(*) FROM ${toSql(storedRecords(source))} counted)`);
    const [all] = await tx.$queryRaw<{ total: number }[]>`SELECT (${Prisma.join(counts, " + ")})::float8 AS total`;
    const { note, result } = startInspection(all?.total ?? 0, progress);
    const logs = storedLogs(tx, communityId);
    const tally = { plain: 0, unchecked: 0 };

    async function inspect(field: SealedField, rows: Row[]) {
      const parsed = rows.map((row) => ({ row, envelope: unlessRefused(() => parseEnvelope(row.envelope)) }));
      const owners = await logs.ownersOf(
        parsed.flatMap(({ envelope }) => (envelope ? envelopeReferences(envelope) : [])),
      );
      async function check(row: Row, envelope: Envelope) {
        if (envelope.mode === "plain") tally.plain++;
        const locate = await logs.locating(envelopeReferences(envelope), owners);
        if (locate === "missing") return "names a log entry that is not stored";
        if (locate !== "damaged") return faultOf({ communityId, field, row, envelope }, locate);
        tally.unchecked++;
        return null;
      }
      for (const { row, envelope } of parsed) {
        const fault = envelope ? await check(row, envelope) : "is malformed";
        note(fault && `The field ${field.kind}.${field.name} of record ${row.id} ${fault}.`);
      }
    }

    for (const source of sources) {
      // By the head in the header, so that each log is wanted for one stretch and need not be verified again.
      const query = Prisma.sql`${toSql(storedRecords(source))} ORDER BY substring(envelope FROM 7 FOR 32)`;
      for await (const rows of batchesOf<Row>(tx, query)) await inspect(source.field, rows);
    }
    return { ...result, ...tally };
  });
}
