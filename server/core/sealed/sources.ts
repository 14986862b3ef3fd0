/** The features' sealed fields, and the queries that work on any of them. */
import { sql } from "kysely";
import type { Bytes } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import type { Transaction } from "@/server/platform/db/client";
import { query, toSql } from "@/server/platform/db/typed";
import type { Services } from "../context/context";
import type { SealedRecord, SealedSource } from "../context/source";

export type FieldName = { kind: string; field: string };

export const sourcesOf = ({ features }: Services) => features.flatMap((feature) => feature.sources ?? []);

/** @throws AppError `not_found` */
export function sourceOf(ctx: Services, { kind, field }: FieldName): SealedSource {
  const source = sourcesOf(ctx).find((candidate) => candidate.field.kind === kind && candidate.field.name === field);
  if (!source) throw new AppError("not_found");
  return source;
}

export const readableRecords = ({ readable }: SealedSource, memberId: string) =>
  query.selectFrom(readable(memberId).as("record")).selectAll();

/** What search and the member's download go through. With `sealable`, only what the member may seal if it is plain. */
export function listedRecords(source: SealedSource, memberId: string, { sealable = false } = {}) {
  const { about, personal } = source.note ?? {};
  let listed = readableRecords(source, memberId).where("envelope", "is not", null);
  if (personal && about) listed = listed.where(sql.id(about), "=", memberId);
  if (sealable && source.sealable)
    listed = listed.where(sql<boolean>`id IN (SELECT id FROM ${source.sealable(memberId)} own)`);
  return listed.$narrowType<{ envelope: Bytes }>();
}

/** Every record that has an envelope, with its id and facts. */
export function storedRecords({ field, stored, idColumn }: SealedSource) {
  const facts = field.factNames.filter((name) => name !== "id").map((name) => sql`, ${sql.id(name)}`);
  const own = sql`(
    SELECT ${sql.id(idColumn)} AS id, ${sql.id(field.name)} AS envelope ${sql.join(facts, sql``)} FROM ${sql.id(field.model)})`;
  return sql`(SELECT * FROM ${stored ?? own} record WHERE envelope IS NOT NULL)`;
}

export const isPlain = (column: string) => sql<boolean>`get_byte(${sql.id(column)}, 1) = 0`;

/** Of two changes to one envelope, the second finds the column changed. @throws AppError `revision_conflict` */
export async function replaceEnvelope(tx: Transaction, source: SealedSource, record: SealedRecord, envelope: Bytes) {
  const { field, idColumn } = source;
  const update = sql`
    UPDATE ${sql.id(field.model)} SET ${sql.id(field.name)} = ${envelope}
    WHERE ${sql.id(idColumn)} = ${record.id} AND ${sql.id(field.name)} IS NOT DISTINCT FROM ${record.envelope}`;
  if ((await tx.$executeRaw(toSql(update))) === 0) throw new AppError("revision_conflict");
}
