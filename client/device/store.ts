import * as z from "zod";
import { type BoxKey, closeBox, openBox } from "@/protocol/auth/box";
import { type Bytes, fromBase64, parseJson, toBase64, utf8 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import type { VaultContent } from "@/protocol/vault";
import { takeTurns } from "../in-turn";
import type { DeviceStorage } from "./storage";

/** One member's JSON values and bytes on this device, encrypted. Keys are stored as they are, so they hold ids only. */
export type EncryptedStore = {
  /** Undefined if there is no such value, or it does not open. */
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown): Promise<void>;
  getBytes(key: string): Promise<Bytes | undefined>;
  setBytes(key: string, bytes: Bytes): Promise<void>;
  delete(key: string): Promise<void>;
  keys(prefix?: string): Promise<string[]>;
};

/** Keyed by the member's first generation, so that drafts outlast a sign-out, a new password and new keys. */
export function createEncryptedStore(storage: DeviceStorage, communityId: string, vault: VaultContent): EncryptedStore {
  const firstSecret = vault.secrets[vault.keyringId];
  if (!firstSecret) throw new AppError("verification_failed");
  const material = fromBase64(firstSecret);
  const folder = `store/${vault.keyringId}/`;
  const boxKey = (key: string): BoxKey => ({ purpose: "device-store", material, communityId, bound: [key] });

  // Encryption is asynchronous: without a queue, a later write could land before an earlier one.
  const inTurn = takeTurns();

  async function read<Value>(key: string, decode: (plain: Bytes) => Value) {
    const stored = await inTurn(() => storage.get(folder + key));
    try {
      return stored === undefined ? undefined : decode(await openBox(boxKey(key), fromBase64(stored)));
    } catch {
      return undefined;
    }
  }
  const setBytes = (key: string, plain: Bytes) =>
    inTurn(async () => storage.set(folder + key, toBase64(await closeBox(boxKey(key), plain))));

  return {
    get: (key) => read(key, (plain) => parseJson(plain, z.unknown())),
    set: (key, value) => setBytes(key, utf8(JSON.stringify(value ?? null))),
    getBytes: (key) => read(key, (plain) => plain),
    setBytes,
    delete: (key) => inTurn(() => storage.delete(folder + key)),
    async keys(prefix = "") {
      const all = await inTurn(() => storage.keys());
      return all.filter((key) => key.startsWith(folder + prefix)).map((key) => key.slice(folder.length));
    },
  };
}
