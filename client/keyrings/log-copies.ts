/**
 * The logs as they came, so that the server can leave out what it has sent before. A log is put together again before
 * it is verified, so nothing here is trusted.
 */
import type { Hash } from "@/protocol/crypto/hash";
import type { Keyring } from "@/protocol/keyrings/keyring";
import type { KeyBundle, KnownLog } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import type { Subject } from "@/protocol/party";

export type LogCopy = { keyring: Keyring; entries: string[] };

/** The copies that an answer about these subjects may repeat, longest first. A log of one entry is not worth naming. */
export function worthNaming(copies: Iterable<LogCopy>, subjects: Subject[]): LogCopy[] {
  return [...copies]
    .filter(
      ({ keyring: { kind, subject }, entries }) =>
        entries.length > 1 && (kind !== "circle" || subjects.includes(subject)),
    )
    .sort((a, b) => b.entries.length - a.entries.length)
    .slice(0, limits.keyringsPerFetch);
}

export function describeCopy({ keyring }: LogCopy, grantsOf: (generationId: Hash) => unknown[]): KnownLog {
  return { head: keyring.head.hash, grants: keyring.generations.reduce((sum, { id }) => sum + grantsOf(id).length, 0) };
}

export function withWholeLogs(bundle: KeyBundle, named: LogCopy[]): KeyBundle {
  const starts = new Map(named.map(({ keyring, entries }) => [keyring.id, entries]));
  const logs = bundle.logs.map((some) =>
    some.map((log) => (log.continues ? { ...log, entries: [...(starts.get(log.id) ?? []), ...log.entries] } : log)),
  );
  return { ...bundle, logs };
}
