/** Reads every record of any registered field that the member may read. */
import { limits } from "@/protocol/limits";
import type { Facts, SealedField } from "@/protocol/sealed-field";
import type { Session } from "../session";
import type { Opened } from "./opened";

export type OpenedRecord = { id: string; at: string; href: string; facts: Facts; opened: Opened<unknown> };

/** Small, so that the newest records show at once. */
const FIRST_PAGE_SIZE = 100;

/** A page at a time, newest first. The next page is fetched while this one is opened. */
export async function* readRecords(
  { api, keyrings, sealing }: Session,
  field: SealedField,
  { plainOnly, signal }: { plainOnly?: boolean; signal?: AbortSignal } = {},
): AsyncGenerator<OpenedRecord[]> {
  const wanted = { kind: field.kind, field: field.name, plainOnly };
  let coming = api.sealed.list.query({ ...wanted, limit: FIRST_PAGE_SIZE });
  for (;;) {
    const { records, nextCursor: cursor, keys } = await coming;
    signal?.throwIfAborted();
    if (cursor) {
      coming = api.sealed.list.query({ ...wanted, cursor, limit: limits.largestPageSize });
      // A failure surfaces when that page is awaited, and never if the caller has stopped by then.
      coming.catch(() => undefined);
    }
    await keyrings.absorb(keys);
    yield await Promise.all(
      records.map(async ({ envelope, ...record }) => ({
        ...record,
        opened: await sealing.open(field, record, envelope),
      })),
    );
    if (!cursor) return;
  }
}
