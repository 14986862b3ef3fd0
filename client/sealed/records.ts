/** Reads every record of any registered field that the member may read. */
import { limits } from "@/protocol/limits";
import { type Facts, nameOfField, type SealedField } from "@/protocol/sealed/field";
import { sealedFields } from "@/protocol/sealed/registry";
import type { Session } from "../session";
import type { Opened } from "./opened";
import { withoutFiles } from "./removed-files";

export type OpenedRecord = {
  id: string;
  at: string;
  href: string;
  facts: Facts;
  opened: Opened<unknown>;
  /** By this device's clock. */
  expiresAtMs: number | null;
};

/** Small, so that the newest records show at once. */
const FIRST_PAGE_SIZE = 100;

/** A page at a time, newest first. The next page is fetched while this one is opened. */
export async function* readRecords(
  { api, keyrings, sealing }: Session,
  field: SealedField,
  { plainOnly, signal }: { plainOnly?: boolean; signal?: AbortSignal } = {},
): AsyncGenerator<OpenedRecord[]> {
  const wanted = { ...nameOfField(field), plainOnly };
  let coming = api.sealed.list.query({ ...wanted, limit: FIRST_PAGE_SIZE });
  for (;;) {
    const { records, nextCursor: cursor, keys } = await coming;
    signal?.throwIfAborted();
    if (cursor) {
      coming = api.sealed.list.query({ ...wanted, cursor, limit: limits.largestPageSize });
      // A failure surfaces when that page is awaited, and never if the caller has stopped by then.
      coming.catch(() => undefined);
    }
    const nowMs = Date.now();
    await keyrings.absorb(keys);
    yield await Promise.all(
      records.map(async ({ envelope, expiresInMs, filesRemoved, ...record }) => {
        const opened = await sealing.open(field, record, envelope);
        const expiresAtMs = expiresInMs === undefined ? null : nowMs + expiresInMs;
        return { ...record, expiresAtMs, opened: filesRemoved ? withoutFiles(opened) : opened };
      }),
    );
    if (!cursor) return;
  }
}

/** Every field but those that are a copy of another. */
export const shownFields = () => sealedFields().filter(({ standsInFor }) => standsInFor === undefined);

/** A field's records as their own pages show them: one that the member has no keys for gives way to its stand-in. */
export async function* readShownRecords(session: Session, field: SealedField, options: { signal?: AbortSignal } = {}) {
  const standIn = sealedFields().find(({ kind, standsInFor }) => kind === field.kind && standsInFor === field.name);
  const copies = new Map<string, OpenedRecord>();
  if (standIn) {
    for await (const page of readRecords(session, standIn, options)) for (const copy of page) copies.set(copy.id, copy);
  }
  for await (const page of readRecords(session, field, options)) {
    yield page.map((record) =>
      record.opened.ok || record.opened.reason === "failed" ? record : (copies.get(record.id) ?? record),
    );
  }
}
