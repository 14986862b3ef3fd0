import { isAppError } from "@/protocol/errors";
import { documentCircle, documentDetails } from "@/protocol/files/kinds";
import type { StoredFile } from "@/protocol/files/stored-file";
import type { Rules } from "@/protocol/keyrings/entry";
import { type PartyId, person } from "@/protocol/party";
import type { Edit, Plan } from "../keyrings/plan";
import type { Opened } from "../sealed/opened";
import type { Session } from "../session";

export type Document = {
  id: string;
  at: string;
  ownerId: string;
  /** The server's word, for a summary. The verified list is `keyrings.readers`. */
  readers: PartyId[];
  details: Opened<StoredFile>;
};

/** With history, since the details stay sealed under the first generation. */
const rules: Rules = { send: "managers", add: "managers", edit: "managers", history: true };

export async function listDocuments(
  session: Session,
  which: Parameters<Session["api"]["files"]["list"]["query"]>[0] = {},
) {
  const { documents, nextCursor, keys } = await session.api.files.list.query(which);
  await session.keyrings.absorb(keys);
  const opened = documents.map(async ({ details, ...row }): Promise<Document> => {
    const record = { id: row.id, facts: { fileId: row.id, ownerId: row.ownerId } };
    return { ...row, details: await session.sealing.open(documentDetails, record, details) };
  });
  return { documents: await Promise.all(opened), nextCursor };
}

async function changeCircle(session: Session, id: string, plan: Plan): Promise<void> {
  await session.keyrings.change(plan, (change) => session.api.files.changeReaders.mutate({ id, change }));
}

/** Keeps a finished upload as a document that only the member can read. Safe to repeat after a failure. */
export async function saveDocument(session: Session, file: StoredFile, { plainConfirmed = false } = {}): Promise<void> {
  const { id } = file;
  const subject = documentCircle(id);
  const ownerId = session.member.id;
  await changeCircle(session, id, { subject, create: { holders: [{ party: person(ownerId), role: "owner" }], rules } });
  try {
    await session.sealing.retrying(async () => {
      const record = { id, facts: { fileId: id, ownerId } };
      const details = await session.sealing.seal(documentDetails, record, file, { plainConfirmed });
      await session.api.files.save.mutate({ id, details });
    });
  } catch (error) {
    // Only the owner can save under this id, so an earlier try did, and its answer was lost.
    if (!isAppError(error, "id_reused")) throw error;
  }
}

const editReaders = (session: Session, id: string, edits: Edit[]) =>
  changeCircle(session, id, { subject: documentCircle(id), edits });

/** Also lets back in a reader whose keys were reset. */
export function shareDocument(session: Session, id: string, party: PartyId): Promise<void> {
  return editReaders(session, id, [
    { type: "add", holders: [{ party, role: "holder" }] },
    { type: "readmit", party },
  ]);
}

/** The owner may remove any reader, and a reader themselves. */
export function unshareDocument(session: Session, id: string, party: PartyId): Promise<void> {
  return editReaders(session, id, [{ type: "remove", party }]);
}

/** Safe to repeat: after a try whose answer was lost, the member has no seat left to give up. */
export async function leaveDocument(session: Session, id: string): Promise<void> {
  const me = person(session.member.id);
  try {
    await unshareDocument(session, id, me);
  } catch (error) {
    if (!isAppError(error, "forbidden", "not_found")) throw error;
    const { documents } = await session.api.files.list.query({ id });
    if (documents.some(({ readers }) => readers.includes(me))) throw error;
  }
}
