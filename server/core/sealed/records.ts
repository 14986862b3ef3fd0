/** Lists and reseals the records of any registered field. */
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { ensure } from "@/protocol/keyrings/standing";
import { toPartyId } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { transact } from "@/server/platform/db/client";
import { type Cursor, cursorAt, newestFirst, pageOf } from "@/server/platform/db/paging";
import { rowsOf } from "@/server/platform/db/typed";
import type { MemberContext } from "../context/context";
import { bundleOf } from "../keyrings/bundle";
import { checkEnvelope } from "./check-envelope";
import { headForLeavers } from "./leavers";
import { type FieldName, isPlain, listedRecords, replaceEnvelope, sourceOf } from "./sources";

type ListInput = FieldName & { cursor?: Cursor | null; limit: number; plainOnly?: boolean };

/** Newest first. `plainOnly` gives those that the viewer may seal. */
export async function listRecords(ctx: MemberContext, { cursor, limit, plainOnly, ...name }: ListInput) {
  const source = sourceOf(ctx, name);
  const listed = listedRecords(source, ctx.viewer.memberId, { sealable: plainOnly });
  const wanted = plainOnly ? listed.where(isPlain("envelope")) : listed;
  const { rows, nextCursor } = pageOf(await rowsOf(ctx.db, newestFirst(wanted, cursor, limit)), limit, cursorAt);
  return {
    records: rows.map((row) => ({
      id: row.id,
      at: row.at.toISOString(),
      href: row.href,
      facts: source.field.facts.parse(row),
      envelope: toBase64(row.envelope),
      expiresInMs: row.expiresInMs ?? undefined,
      filesRemoved: row.filesRemoved || undefined,
    })),
    nextCursor,
    keys: await bundleOf(ctx.db, ctx.viewer.memberId, { envelopes: rows.map((row) => row.envelope) }),
  };
}

/** Puts a reader's envelope in the place of a plain one. The plain text is gone from the row afterwards. */
export function sealPlainRecord(ctx: MemberContext, input: FieldName & { id: string; envelope: string }) {
  const source = sourceOf(ctx, input);
  const { field } = source;
  return transact(ctx.db, async (tx) => {
    const sealable = listedRecords(source, ctx.viewer.memberId, { sealable: true });
    const [row] = await rowsOf(tx, sealable.where("id", "=", input.id));
    if (!row) throw new AppError("not_found");
    const record = { id: row.id, facts: field.facts.parse(row) };
    const readers = source.readers ? await rowsOf(tx, source.readers(row.id)) : [];
    const parties = readers.map(({ party }) => toPartyId(party));
    const head = await headForLeavers(tx, ctx, field.circle(record.facts), parties);
    const envelope = await checkEnvelope(tx, ctx, field, record, input.envelope, row.envelope, head);
    ensure(parseEnvelope(envelope).mode === "sealedLater");
    await replaceEnvelope(tx, source, row, envelope);
  });
}
