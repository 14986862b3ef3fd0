import { fromBase64 } from "@/protocol/bytes";
import { isAppError } from "@/protocol/errors";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { Facts, RecordRef, SealedField } from "@/protocol/sealed/field";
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

export async function openNote<Bound extends Facts>(
  { sealing }: Session,
  field: SealedField<Bound, Text>,
  record: RecordRef<NoInfer<Bound>>,
  envelope: string | null,
  server: { send(envelope: string): Promise<unknown>; fetch(): Promise<string | null> },
): Promise<Note> {
  /** Sent without a word of success. Any of them may be what the server now has. */
  const unconfirmed = new Set<string>();

  async function replace(previous: string | null, text: string, options?: SaveOptions) {
    // Read from the envelope, so that a note which no longer opens can still be replaced.
    const revision = previous === null ? 0 : parseEnvelope(fromBase64(previous)).revision + 1;
    await sealing.retrying(async () => {
      const sealed = await sealing.seal(field, record, { text }, { ...options, revision });
      await server.send(sealed).catch((error: unknown) => {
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
        const stored = isAppError(error, "revision_conflict") ? await server.fetch() : null;
        if (stored === null || !unconfirmed.has(stored)) throw error;
        await replace(stored, text, options);
      }
    },
  };
}
