/** Seals the plain records that a member may seal: imported history, and what was written while encryption was optional. */
import { type Hash, hashSchema } from "@/protocol/crypto/hash";
import { isAppError } from "@/protocol/errors";
import { nameOfField, type RecordRef, type SealedField } from "@/protocol/sealed/field";
import { sealedFields } from "@/protocol/sealed/registry";
import { persist } from "../files/persist";
import { readRecords } from "../sealed/records";
import type { Session } from "../session";

export type PlainRecord = RecordRef & { field: SealedField; content: unknown; revision: number };

export async function findPlainRecords(session: Session): Promise<PlainRecord[]> {
  const byField = sealedFields().map(async (field) => {
    const found: PlainRecord[] = [];
    for await (const page of readRecords(session, field, { plainOnly: true })) {
      for (const { id, facts, opened } of page) {
        if (opened.ok && opened.mode === "plain") {
          found.push({ field, id, facts, content: opened.content, revision: opened.revision });
        }
      }
    }
    return found;
  });
  return (await Promise.all(byField)).flat();
}

async function sealRecord({ api, sealing }: Session, { field, content, revision, ...record }: PlainRecord) {
  const sealAt = (at?: Hash) =>
    sealing.retrying(async () => {
      const envelope = await sealing.seal(field, record, content, { later: true, at, revision: revision + 1 });
      await api.sealed.sealPlain.mutate({ ...nameOfField(field), id: record.id, envelope });
    });
  try {
    await sealAt();
  } catch (error) {
    // The server has this record in the clear, so its choice of an older key can cost no secret.
    const head = hashSchema.safeParse(isAppError(error, "leavers_would_lose") && error.details["head"]).data;
    if (!head) throw error;
    await sealAt(head);
  }
}

/**
 * A record that cannot be sealed, as when its other reader's new keys are not yet accepted, stays plain and stops no other.
 * @returns Why, for each such record.
 */
export async function sealPlainRecords(
  session: Session,
  records: PlainRecord[],
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: (doneCount: number) => void } = {},
): Promise<unknown[]> {
  const failures: unknown[] = [];
  for (const [index, record] of records.entries()) {
    try {
      await persist(() => sealRecord(session, record), signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (isAppError(error, "offline", "unavailable", "signed_out", "rate_limited")) throw error;
      // Otherwise someone has sealed, changed or deleted it meanwhile.
      if (!isAppError(error, "revision_conflict", "not_found")) failures.push(error);
    }
    onProgress?.(index + 1);
  }
  return failures;
}
