/** Reads, writes and erases any note, by its declaration. */
import { sql } from "kysely";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { transact, type Transaction } from "@/server/platform/db/client";
import { rowsOf, toSql } from "@/server/platform/db/typed";
import { audit } from "../audit/record";
import type { Context, MemberContext } from "../context/context";
import { bundleOf } from "../keyrings/bundle";
import { checkEnvelope, isRepeat } from "./check-envelope";
import { type FieldName, readableRecords, replaceEnvelope, sourceOf, sourcesOf, storedRecords } from "./sources";

type NoteName = FieldName & { id: string };

/** @throws AppError `not_found` unless the field is a note and the viewer may read the record. */
async function findNote(tx: Transaction, ctx: MemberContext, { id, ...name }: NoteName) {
  const source = sourceOf(ctx, name);
  // Other fields have rules of their own, which their features' procedures keep.
  if (!source.note) throw new AppError("not_found");
  const [record] = await rowsOf(tx, readableRecords(source, ctx.viewer.memberId).where("id", "=", id));
  if (!record) throw new AppError("not_found");
  return { ...source.note, source, record, facts: source.field.facts.parse(record) };
}

export async function readNote(ctx: MemberContext, name: NoteName) {
  const { memberId } = ctx.viewer;
  const { record, facts, about, personal } = await findNote(ctx.db, ctx, name);
  const { envelope, href } = record;
  const subjectId = personal && about ? facts[about] : null;
  if (envelope && typeof subjectId === "string" && subjectId !== memberId) {
    await audit(ctx.db, ctx, { action: "personal_data.viewed", subjectId, details: { field: name.field } });
  }
  const keys = await bundleOf(ctx.db, memberId, { envelopes: [envelope] });
  return { note: envelope && toBase64(envelope), href, facts, keys };
}

export function writeNote(ctx: MemberContext, { note, ...name }: NoteName & { note: string }) {
  return transact(ctx.db, async (tx) => {
    const { source, record, facts, onWrite } = await findNote(tx, ctx, name);
    if (isRepeat(record.envelope, note)) return;
    const envelope = await checkEnvelope(tx, ctx, source.field, { id: record.id, facts }, note, record.envelope);
    await onWrite?.(tx, record.id);
    await replaceEnvelope(tx, source, record, envelope);
  });
}

export async function eraseNotesAbout(tx: Transaction, ctx: Context, memberId: string): Promise<void> {
  for (const source of sourcesOf(ctx)) {
    const { field, note, idColumn } = source;
    if (!note?.about) continue;
    const erase = sql`
      UPDATE ${sql.id(field.model)} SET ${sql.id(field.name)} = NULL
      WHERE ${sql.id(idColumn)} IN (SELECT id FROM ${storedRecords(source)} record WHERE ${sql.id(note.about)} = ${memberId})`;
    await tx.$executeRaw(toSql(erase));
  }
}
