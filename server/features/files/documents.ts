import { sql } from "kysely";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { documentCircle, documentDetails } from "@/protocol/files/kinds";
import { documentTopic } from "@/protocol/files/stored-file";
import { holdersOf, isManager } from "@/protocol/keyrings/keyring";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { person, toPartyId } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import type { Context, MemberContext } from "@/server/core/context/context";
import { defineSource, hrefOf } from "@/server/core/context/source";
import { appendToKeyring } from "@/server/core/keyrings/append";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { heldSubjects } from "@/server/core/keyrings/parties";
import { publish } from "@/server/core/live/publish";
import { refuseIfBlocked } from "@/server/core/members/blocks";
import { checkEnvelope, isRepeat } from "@/server/core/sealed/check-envelope";
import { transact, type Transaction } from "@/server/platform/db/client";
import { type Cursor, cursorAt, newestFirst, pageOf } from "@/server/platform/db/paging";
import { query, rowsOf } from "@/server/platform/db/typed";
import { keepFiles } from "./attachments";
import { deleteFiles } from "./sweep";
import { ownFile } from "./uploads";

const documents = query
  .selectFrom("Document as d")
  .innerJoin("File as f", "f.id", "d.id")
  .select(["d.id", "d.details as envelope", "f.id as fileId", "f.ownerId"]);

/** Whoever holds a document's circle. */
const readableDocuments = (memberId: string) =>
  documents
    .where("f.subject", "in", heldSubjects(memberId))
    .select(({ ref }) => ["d.createdAt as at", hrefOf("/files?file=", ref("d.id"))]);

export const documentSource = defineSource(documentDetails, { readable: readableDocuments, stored: documents });

type ListInput = { cursor?: Cursor | null; id?: string };

/** Newest first: a page, or the one document with this id. */
export async function listDocuments({ db, viewer }: MemberContext, { cursor, id }: ListInput) {
  const all = readableDocuments(viewer.memberId).select(({ selectFrom }) => {
    const holders = selectFrom("KeyringHolder as holder")
      .innerJoin("Keyring as circle", "circle.id", "holder.keyringId")
      .whereRef("circle.liveSubject", "=", "f.subject");
    return sql<string[]>`ARRAY${holders.select("party")}`.as("readers");
  });
  const found = await rowsOf(db, id ? all.where("d.id", "=", id) : newestFirst(all, cursor, limits.pageSize));
  const { rows, nextCursor } = pageOf(found, limits.pageSize, cursorAt);
  return {
    documents: rows.map((row) => ({
      id: row.id,
      at: row.at.toISOString(),
      ownerId: row.ownerId,
      readers: row.readers.map(toPartyId),
      details: toBase64(row.envelope),
    })),
    nextCursor,
    keys: await bundleOf(db, viewer.memberId, { envelopes: rows.map((row) => row.envelope) }),
  };
}

async function readersOf(tx: Transaction, id: string) {
  const holders = await tx.keyringHolder.findMany({ where: { keyring: { liveSubject: documentCircle(id) } } });
  return holders.map(({ party }) => toPartyId(party));
}

async function announce(tx: Transaction, id: string): Promise<void> {
  await publish(tx, { parties: await readersOf(tx, id) }, documentTopic, { id });
}

/** Makes a document's circle, or changes who holds it. Only the owner manages it; any other reader can only leave. */
export function changeReaders(ctx: MemberContext, { id, change }: { id: string; change: KeyringChange }) {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    const unattached = query
      .selectFrom("File")
      .select("ownerId")
      .where(({ and }) => and({ id, messageId: null, privatePostId: null }))
      .where("state", "<>", sql.lit("deleted"))
      .where(({ eb, or }) => or([eb("ownerId", "=", memberId), eb("subject", "in", heldSubjects(memberId))]));
    const [file] = await rowsOf(tx, unattached);
    if (!file) throw new AppError("not_found");
    const { before, after, predecessor } = await appendToKeyring(tx, ctx, documentCircle(id), change);
    const managers = holdersOf(after).filter(isManager);
    const ownerAlone = managers.length === 1 && managers[0]?.party === person(file.ownerId);
    if (predecessor || !ownerAlone || after.head.rules.add === "all") throw new AppError("forbidden");

    const was = before ? holdersOf(before).map(({ party }) => party) : [];
    const now = holdersOf(after).map(({ party }) => party);
    const added = now.filter((party) => !was.includes(party));
    await refuseIfBlocked(tx, ctx, added, "not_deliverable");
    if (!before) return;

    const removed = was.filter((party) => !now.includes(party));
    await publish(tx, { parties: [...was, ...added] }, documentTopic, { id });
    await audit(tx, ctx, { action: "file.sharing_changed", subjectId: id, details: { added, removed } });
  });
}

/** Turns a finished upload, whose circle exists, into a document. */
export function saveDocument(ctx: MemberContext, input: { id: string; details: string }) {
  const { id } = input;
  return transact(ctx.db, async (tx) => {
    const { ownerId } = await ownFile(tx, ctx, id);
    const earlier = await tx.document.findUnique({ where: { id } });
    if (earlier) {
      if (!isRepeat(earlier.details, input.details)) throw new AppError("id_reused");
      return;
    }
    const subject = documentCircle(id);
    // A plain envelope needs no keyring, but the circle is also the list of who may fetch the file.
    if ((await tx.keyring.count({ where: { liveSubject: subject } })) === 0) throw new AppError("upload_incomplete");
    await refuseIfBlocked(tx, ctx, await readersOf(tx, id), "not_deliverable");
    const details = await checkEnvelope(
      tx,
      ctx,
      documentDetails,
      { id, facts: { fileId: id, ownerId } },
      input.details,
    );
    await keepFiles(tx, ctx, { fileIds: [id], subject });
    await tx.document.createMany({ data: { id, details } });
    await announce(tx, id);
  });
}

export function deleteDocument(ctx: MemberContext, { id }: { id: string }) {
  return transact(ctx.db, async (tx) => {
    const { count } = await tx.document.deleteMany({ where: { id, file: { ownerId: ctx.viewer.memberId } } });
    if (count === 0) throw new AppError("not_found");
    await deleteFiles(tx, ctx, { id });
    await announce(tx, id);
  });
}

/** Documents and attachments alike. Messages that name an attachment stay, and it shows there as removed. */
export async function eraseFilesOf(tx: Transaction, ctx: Context, ownerId: string): Promise<void> {
  const shared = await tx.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT f.id FROM "Document" JOIN "File" f USING (id) JOIN "Keyring" circle ON circle."liveSubject" = f.subject
    JOIN "KeyringHolder" holder ON holder."keyringId" = circle.id
    WHERE f."ownerId" = ${ownerId}::uuid AND holder.party <> ${person(ownerId)}`;
  for (const { id } of shared) await announce(tx, id);
  await tx.document.deleteMany({ where: { file: { ownerId } } });
  await deleteFiles(tx, ctx, { ownerId });
}
