import { fromBase64 } from "@/protocol/bytes";
import { parseEnvelope } from "@/protocol/envelope";
import type { Facts, RecordRef, SealedField } from "@/protocol/sealed-field";
import type { Session } from "../session";
import type { Opened } from "./opened";

type Text = { text: string };

/** A sealed text that its readers edit in place. */
export type Note = {
  /** Null until someone writes it. */
  opened: Opened<Text> | null;
  /** Replaces the revision that was read. @throws AppError `revision_conflict` if someone else has since */
  save(text: string, options?: { plainConfirmed?: boolean }): Promise<void>;
};

export async function openNote<Bound extends Facts>(
  { sealing }: Session,
  field: SealedField<Bound, Text>,
  record: RecordRef<NoInfer<Bound>>,
  envelope: string | null,
  send: (envelope: string) => Promise<unknown>,
): Promise<Note> {
  return {
    opened: envelope === null ? null : await sealing.open(field, record, envelope),
    async save(text, options) {
      // Read from the envelope, so that a note which no longer opens can still be replaced.
      const revision = envelope === null ? 0 : parseEnvelope(fromBase64(envelope)).revision + 1;
      await sealing.retrying(async () => send(await sealing.seal(field, record, { text }, { ...options, revision })));
    },
  };
}
