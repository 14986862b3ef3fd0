/** What the member has seen and accepted: pins and log heads, kept on the device and in the vault. */
import type { Hash } from "@/protocol/crypto/hash";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { person, type Subject } from "@/protocol/party";
import { emptyTrust, mergeTrust, type Pin, type Trust, trustSchema, type Vault } from "@/protocol/vault";

export type TrustStorage = { get(key: string): Promise<unknown>; set(key: string, value: unknown): Promise<unknown> };

const STORAGE_KEY = "trust/v1";
/** Opening a page meets many keyrings at once; they go to the vault together. */
const SAVE_DELAY_MS = 1500;

export function createTrust(memberId: string, vault: Vault, store: TrustStorage) {
  let trust = vault.content.trust;
  let mergedFrom = trust;
  let saveTimer: ReturnType<typeof setTimeout> | undefined;
  let closed = false;

  const readDevice = async () => trustSchema.safeParse(await store.get(STORAGE_KEY)).data ?? emptyTrust;
  const loaded = readDevice().then((stored) => {
    trust = mergeTrust(trust, stored);
  });

  function current(): Trust {
    if (mergedFrom !== vault.content.trust) {
      mergedFrom = vault.content.trust;
      trust = mergeTrust(mergedFrom, trust);
    }
    return trust;
  }

  async function save(): Promise<void> {
    clearTimeout(saveTimer);
    saveTimer = undefined;
    await vault.update((content) => ({ ...content, trust: mergeTrust(content.trust, current()) }));
  }

  async function change(changes: Partial<Trust>): Promise<void> {
    trust = { ...current(), ...changes };
    // Should this fail, the device still has it, and the next change carries it to the vault.
    if (!closed) saveTimer ??= setTimeout(() => void save().catch(() => undefined), SAVE_DELAY_MS);
    await store.set(STORAGE_KEY, mergeTrust(trust, await readDevice()));
  }

  function pinOf(subject: Subject): Pin | undefined {
    // A member's own keys are those in their vault, whatever any log says.
    if (subject === person(memberId)) return { keyring: vault.content.keyringId, verified: false, revision: 0 };
    return current().pins[subject];
  }

  return {
    loaded,
    current,
    pinOf,
    save,

    /** Records the heads of these logs, and pins those of `firstSight` whose subject has no pin. */
    async note(seen: Keyring[], firstSight: Keyring[]): Promise<void> {
      const { heads, pins } = current();
      const newer = seen.filter(({ id, entries }) => entries.length - 1 > (heads[id]?.position ?? 0));
      const unpinned = firstSight.filter(({ subject }) => !pinOf(subject));
      if (newer.length + unpinned.length === 0) return;
      const next = { heads: { ...heads }, pins: { ...pins } };
      for (const { id, entries, head } of newer) next.heads[id] = { position: entries.length - 1, hash: head.hash };
      for (const { id, subject } of unpinned) next.pins[subject] = { keyring: id, verified: false, revision: 0 };
      await change(next);
    },

    pin(subject: Subject, keyring: Hash, verified = false, newlySkipped: Hash[] = []): Promise<void> {
      const before = pinOf(subject);
      const skipped = [...(before?.skipped ?? []), ...newlySkipped].filter((id) => id !== keyring);
      const pin = { keyring, verified, revision: (before?.revision ?? 0) + 1, skipped };
      return change({ pins: { ...current().pins, [subject]: pin } });
    },

    /** Pins stay, so keys that differ after a restore still need accepting one by one. */
    forgetHeads: () => change({ heads: {}, restores: current().restores + 1 }),

    close() {
      closed = true;
      clearTimeout(saveTimer);
    },
  };
}

export type TrustKeeper = ReturnType<typeof createTrust>;
