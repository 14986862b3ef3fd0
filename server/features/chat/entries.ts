/** Selects timeline entries in the shape that they travel in. */
import { type Bytes, fromBase64 } from "@/protocol/bytes";
import type { WireEntry } from "@/protocol/chat/wire";
import { Prisma } from "@/server/platform/db/generated/client";
import { base64Sql, isoSql } from "@/server/platform/db/text-sql";
import { editedAfterLeavingSql, reactionShownSql } from "./readers";

export const memberNameSql = (id: Prisma.Sql) =>
  Prisma.sql`(SELECT name FROM "Member" WHERE id = ${id} AND status <> 'deleted')`;

const reactionsSql = Prisma.sql`CASE WHEN m.change = m.position OR ${editedAfterLeavingSql} THEN '[]' ELSE (
  SELECT coalesce(json_agg(json_build_object(
    'id', r.id, 'authorId', r."authorId", 'authorName', ${memberNameSql(Prisma.sql`r."authorId"`)},
    'body', ${base64Sql(Prisma.sql`r.body`)}) ORDER BY r.change), '[]')
  FROM "Reaction" r WHERE r."messageId" = m.id AND ${reactionShownSql}) END`;

/** An expression: the message `m` as a `WireEntry`, for the view `v`. */
export const entrySql = (reactions: "withReactions" | "alone") => Prisma.sql`json_build_object(
  'id', m.id, 'position', m.position, 'change', least(m.change, v.ceiling), 'authorId', m."authorId",
  'authorName', ${memberNameSql(Prisma.sql`m."authorId"`)},
  'type', CASE WHEN ${editedAfterLeavingSql} THEN 'deleted' ELSE m.type END,
  'body', CASE WHEN NOT ${editedAfterLeavingSql} THEN ${base64Sql(Prisma.sql`m.body`)} END,
  'edited', m."editChange" IS NOT NULL, 'replyToId', m."replyToId", 'reference', m.reference,
  'expiresInMs', ceil(extract(epoch FROM m."expiresAt" - now()) * 1000), 'createdAt', ${isoSql(Prisma.sql`m."createdAt"`)},
  'reactions', ${reactions === "alone" ? Prisma.sql`'[]'::json` : reactionsSql})`;

/** What a catch-up says of an entry that the member is no longer shown. */
export function asGone(entry: WireEntry): WireEntry {
  return { ...entry, type: "gone", body: null, replyToId: null, reference: null, expiresInMs: null, reactions: [] };
}

export function decodeEnvelopes(encoded: (string | null)[]): Bytes[] {
  return encoded.flatMap((envelope) => (envelope === null ? [] : [fromBase64(envelope)]));
}

export function envelopesIn(entries: WireEntry[]): Bytes[] {
  return decodeEnvelopes(
    entries.flatMap(({ body, reactions }) => [body, ...reactions.map((reaction) => reaction.body)]),
  );
}
