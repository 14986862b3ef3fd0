import { fromBase64 } from "@/protocol/bytes";
import { isAppError } from "@/protocol/errors";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { type Facts, nameOfField, type NoteField, type RecordRef } from "@/protocol/sealed/field";
import type { Session } from "../session";
import type { Opened } from "./opened";

type Text = { text: string };
type SaveOptions = { plainConfirmed?: boolean };

/** A sealed text that its readers edit in place. */
export type Note = {
  /** Null until someone writes it. */
  opened: Opened<Text> | null;
  /**
   * Replaces the revision that was read, or an earlier try of its own whose answer was lost.
   * @throws AppError `revision_conflict` if someone else has written since
   */
  save(text: string, options?: SaveOptions): Promise<void>;
};

/** The record's facts come from the caller, never from the answer: they pick who can read what is written. */
export async function loadNote<Bound extends Facts>(
  session: Session,
  field: NoteField<Bound>,
  record: RecordRef<NoInfer<Bound>>,
): Promise<Note> {
  const { note, keys } = await session.api.sealed.note.query({ ...nameOfField(field), id: record.id });
  await session.keyrings.absorb(keys);
  return openNote(session, field, record, note);
}

/** For a note that came with its record. */
export async function openNote<Bound extends Facts>(
  { api, sealing }: Session,
  field: NoteField<Bound>,
  record: RecordRef<NoInfer<Bound>>,
  envelope: string | null,
): Promise<Note> {
  const name = { ...nameOfField(field), id: record.id };
  /** Sent without a word of success. Any of them may be what the server now has. */
  const unconfirmed = new Set<string>();

  async function replace(previous: string | null, text: string, options?: SaveOptions) {
    // Read from the envelope, so that a note which no longer opens can still be replaced.
    const revision = previous === null ? 0 : parseEnvelope(fromBase64(previous)).revision + 1;
    await sealing.retrying(async () => {
      const sealed = await sealing.seal(field, record, { text }, { ...options, revision });
      await api.sealed.saveNote.mutate({ ...name, note: sealed }).catch((error: unknown) => {
        unconfirmed.add(sealed);
        throw error;
      });
    });
  }

  return {
    opened: envelope === null ? null : await sealing.open(field, record, envelope),
    async save(text, options) {
      try {
        await replace(envelope, text, options);
      } catch (error) {
        const stored = isAppError(error, "revision_conflict") ? (await api.sealed.note.query(name)).note : null;
        if (stored === null || !unconfirmed.has(stored)) throw error;
        await replace(stored, text, options);
      }
    },
  };
}
