/** Reads and reseals the records of any registered field. */
import { type Bytes, toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { ensure } from "@/protocol/keyrings/standing";
import type { PartyId } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { kinds } from "@/protocol/sealed/registry";
import { transact } from "@/server/platform/db/client";
import { type Cursor, olderSql } from "@/server/platform/db/paging";
import { Prisma } from "@/server/platform/db/generated/client";
import type { MemberContext } from "../context/context";
import type { SealedSource } from "../context/source";
import { bundleOf } from "../keyrings/bundle";
import { checkEnvelope } from "./check-envelope";
import { headForLeavers } from "./leavers";

type FieldName = { kind: string; field: string };
type Row = { id: string; at: Date; href: string; envelope: Bytes; expiresInMs?: number | null; filesRemoved?: boolean };

function sourceOf(ctx: MemberContext, { kind, field }: FieldName): SealedSource {
  const sources = ctx.features.flatMap((feature) => feature.sources ?? []);
  const source = sources.find((candidate) => candidate.field.kind === kind && candidate.field.name === field);
  if (!source) throw new AppError("not_found");
  return source;
}

/** Only ever given names from the registry. */
export const identifier = (name: string) => Prisma.raw(`"${name}"`);

export const isPlainSql = (column: string) => Prisma.sql`get_byte(${identifier(column)}, 1) = 0`;

const sealableSql = (source: SealedSource, memberId: string) => source.sealableBy?.(memberId) ?? Prisma.sql`TRUE`;

type ListInput = FieldName & { cursor?: Cursor | null; limit: number; plainOnly?: boolean };

/** Newest first. `plainOnly` gives those that the viewer may seal. */
export async function listRecords(ctx: MemberContext, { cursor, limit, plainOnly, ...name }: ListInput) {
  const source = sourceOf(ctx, name);
  const { field, readable } = source;
  const plain = plainOnly
    ? Prisma.sql`AND ${isPlainSql("envelope")} AND ${sealableSql(source, ctx.viewer.memberId)}`
    : Prisma.empty;
  const rows = await ctx.db.$queryRaw<Row[]>`
    SELECT * FROM (${readable(ctx.viewer.memberId)}) record
    WHERE envelope IS NOT NULL AND ${olderSql(cursor)} ${plain}
    ORDER BY at DESC, id DESC LIMIT ${limit}`;
  const records = rows.map((row) => ({
    id: row.id,
    at: row.at.toISOString(),
    href: row.href,
    facts: field.facts.parse(row),
    envelope: toBase64(row.envelope),
    expiresInMs: row.expiresInMs ?? undefined,
    filesRemoved: row.filesRemoved || undefined,
  }));
  const last = records.length === limit ? records.at(-1) : undefined;
  return {
    records,
    nextCursor: last ? { at: last.at, id: last.id } : null,
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: rows.map((row) => row.envelope) }),
  };
}

/** Puts a reader's envelope in the place of a plain one. The plain text is gone from the row afterwards. */
export function sealPlainRecord(ctx: MemberContext, input: FieldName & { id: string; envelope: string }) {
  const source = sourceOf(ctx, input);
  const { field, readable, idColumn = "id" } = source;
  const kind = kinds.find(({ name }) => name === field.kind);
  if (!kind) throw new AppError("not_found");

  return transact(ctx.db, async (tx) => {
    const [row] = await tx.$queryRaw<Row[]>`
      SELECT * FROM (${readable(ctx.viewer.memberId)}) record
      WHERE id = ${input.id}::uuid AND envelope IS NOT NULL AND ${sealableSql(source, ctx.viewer.memberId)}`;
    if (!row) throw new AppError("not_found");
    const record = { id: row.id, facts: field.facts.parse(row) };
    const readers = source.readers ? await tx.$queryRaw<{ party: PartyId }[]>(source.readers(row.id)) : [];
    const parties = readers.map(({ party }) => party);
    const head = await headForLeavers(tx, ctx, field.circle(record.facts), parties);
    const bytes = await checkEnvelope(tx, ctx, field, record, input.envelope, row.envelope, head);
    ensure(parseEnvelope(bytes).mode === "sealedLater");
    const column = identifier(field.name);
    const changed = await tx.$executeRaw`
      UPDATE ${identifier(kind.model)} SET ${column} = ${bytes}
      WHERE ${identifier(idColumn)} = ${row.id}::uuid AND ${column} = ${row.envelope}`;
    if (changed === 0) throw new AppError("revision_conflict");
  });
}
