import { profileNote } from "@/protocol/profiles/kinds";
import { openNote, type Note } from "../sealed/note";
import type { Session } from "../session";

export async function loadProfileNote(session: Session, memberId: string): Promise<Note> {
  const { profiles } = session.api;
  const { note, keys } = await profiles.note.query({ memberId });
  await session.keyrings.absorb(keys);
  const record = { id: memberId, facts: { memberId } };
  return openNote(session, profileNote, record, note, {
    send: (sealed) => profiles.saveNote.mutate({ memberId, note: sealed }),
    fetch: async () => (await profiles.note.query({ memberId })).note,
  });
}
