/** Keeps reloads and other tabs unlocked: the account key, wrapped under a secret that the server gives only this session. */
import { type Opener, type Owner, unwrapAccountKey, wrapAccountKey } from "@/protocol/auth/account-key";
import { fromBase64, sameBytes } from "@/protocol/bytes";
import type { Secret } from "@/protocol/crypto/secret";
import type { DeviceStorage } from "./storage";

const NAME = "unlock";

/** Usually one key. A replacement is added before the server hears of it, so that a lost reply locks nobody out. */
export type KeptKeys = {
  all(): Promise<Secret[]>;
  keep(accountKey: Secret): Promise<void>;
  /** The keys that were added later than this one. */
  after(accountKey: Secret): Promise<Secret[]>;
  /** Once the vault is known to be under this key, so that a server cannot bring back one that it has seen. */
  dropBefore(accountKey: Secret): Promise<void>;
};

export function keptKeys(storage: DeviceStorage, owner: Owner, unlockSecret: string): KeptKeys {
  const opener: Opener = { purpose: "session-wrap", material: fromBase64(unlockSecret) };
  const placeOf = (keys: Secret[], accountKey: Secret) => keys.findIndex((key) => sameBytes(key, accountKey));

  async function all() {
    const wraps = (await storage.get(NAME))?.split(" ") ?? [];
    const keys = await Promise.all(wraps.map((wrap) => unwrapAccountKey(owner, opener, wrap).catch(() => null)));
    return keys.filter((key) => key !== null);
  }

  async function store(keys: Secret[]) {
    await storage.set(NAME, (await Promise.all(keys.map((key) => wrapAccountKey(owner, opener, key)))).join(" "));
  }

  return {
    all,
    async keep(accountKey) {
      const keys = await all();
      if (placeOf(keys, accountKey) < 0) await store([...keys, accountKey]);
    },
    async after(accountKey) {
      const keys = await all();
      return keys.slice(placeOf(keys, accountKey) + 1);
    },
    async dropBefore(accountKey) {
      const keys = await all();
      const place = placeOf(keys, accountKey);
      if (place > 0) await store(keys.slice(place));
    },
  };
}

export const forgetKeptKeys = (storage: DeviceStorage) => storage.delete(NAME);
