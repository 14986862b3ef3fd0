import { createStore, del, get, keys, set, type UseStore } from "idb-keyval";

/** What a device keeps between visits. Nothing secret goes in as it is: see `createEncryptedStore`. It never throws. */
export type DeviceStorage = {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
  keys(): Promise<string[]>;
};

export function memoryStorage(): DeviceStorage {
  const values = new Map<string, string>();
  return {
    get: async (key) => values.get(key),
    set: async (key, value) => void values.set(key, value),
    delete: async (key) => void values.delete(key),
    keys: async () => [...values.keys()],
  };
}

/** IndexedDB. What that refuses (private browsing, a full disk) is kept in memory for as long as the tab lives. */
export function browserStorage(): DeviceStorage {
  const refused = memoryStorage();
  let store: UseStore | undefined;

  async function attempt<Result>(use: (store: UseStore) => Promise<Result>): Promise<{ result: Result } | null> {
    try {
      return { result: await use((store ??= createStore("quiet-hours", "device"))) };
    } catch {
      // Clearing site data closes the database; the next use opens it afresh.
      store = undefined;
      return null;
    }
  }

  return {
    async get(key) {
      const value = (await refused.get(key)) ?? (await attempt((db) => get<unknown>(key, db)))?.result;
      return typeof value === "string" ? value : undefined;
    },
    async set(key, value) {
      await ((await attempt((db) => set(key, value, db))) ? refused.delete(key) : refused.set(key, value));
    },
    async delete(key) {
      await Promise.all([refused.delete(key), attempt((db) => del(key, db))]);
    },
    async keys() {
      const stored = (await attempt((db) => keys<string>(db)))?.result ?? [];
      return [...new Set([...stored, ...(await refused.keys())])];
    },
  };
}
