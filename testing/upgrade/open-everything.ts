import { createHash } from "node:crypto";
import { readFile } from "@/client/files/download";
import { loadProfileNote } from "@/client/profiles/note";
import type { Session } from "@/client/session";
import { storedFileSchema } from "@/protocol/files/stored-file";
import { profileNote } from "@/protocol/profiles/kinds";
import type { SealedField } from "@/protocol/sealed/field";
import { sealedFields } from "@/protocol/sealed/registry";

export const nameOf = (field: SealedField) => `${field.kind}.${field.name}`;

/** The files that a field's content names, at any depth. */
function filesIn(content: unknown) {
  if (typeof content !== "object" || content === null) return [];
  const file = storedFileSchema.safeParse(content);
  return file.success ? [file.data] : Object.values(content).flatMap(filesIn);
}

async function digestOf(session: Session, file) {
  const bytes = await (await readFile(session, file)).arrayBuffer();
  return createHash("sha256").update(new Uint8Array(bytes)).digest("hex");
}

async function openField(session: Session, field: SealedField) {
  const byId = {};
  let cursor;
  do {
    const page = await session.api.sealed.list.query({ kind: field.kind, field: field.name, cursor });
    await session.keyrings.absorb(page.keys);
    for (const record of page.records) {
      const opened = await session.sealing.open(field, record, record.envelope);
      if (!opened.ok && opened.reason === "beforeJoining") continue;
      if (!opened.ok)
        throw new Error(`${nameOf(field)} ${record.id} does not open for ${session.member.name}: ${opened.reason}`);
      const files = await Promise.all(filesIn(opened.content).map((file) => digestOf(session, file)));
      byId[record.id] = { mode: opened.mode, authorId: opened.authorId, content: opened.content, files };
    }
    cursor = page.nextCursor;
  } while (cursor);
  return byId;
}

/** No list holds the other members' notes: an admin asks for each. */
async function openMembersNotes(admin: Session) {
  const byId = {};
  let cursor;
  do {
    const page = await admin.api.profiles.list.query({ cursor });
    for (const { id } of page.members) {
      const { opened } = await loadProfileNote(admin, id);
      if (!opened) continue;
      if (!opened.ok) throw new Error(`The note of ${id} does not open for ${admin.member.name}: ${opened.reason}`);
      byId[id] = { mode: opened.mode, authorId: opened.authorId, content: opened.content, files: [] };
    }
    cursor = page.nextCursor;
  } while (cursor);
  return byId;
}

/** Every sealed field that the member may read, opened, with a digest of each file: by field, then by record. */
export async function openEverything(session: Session) {
  const byField = {};
  for (const field of sealedFields()) byField[nameOf(field)] = await openField(session, field);
  if (session.member.role === "admin") byField[nameOf(profileNote)] = await openMembersNotes(session);
  return byField;
}
