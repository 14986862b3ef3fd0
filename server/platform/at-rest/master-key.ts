import { readFileSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Pool } from "pg";
import { readOrCreateSecretFile, readSecretFile } from "../settings/secrets";
import type { Settings } from "../settings/settings";
import { OperatorError } from "../system/errors";
import { checkKeySet, knownVersions } from "./key-check";
import { keyFilePath, openKeyFile, saltOf, stretchPassphrase, type PassphraseKey } from "./key-file";
import { formatKeySet, generateKeyVersion, parseKeySet, type KeySet } from "./key-set";

export type MasterKey = {
  /** Under a passphrase that has not been given, or the wrong file: personal data can be neither read nor written. */
  readonly locked: boolean;
  /** Null while locked. */
  keys(): KeySet | null;
  /** What opened the key file. Null if it has no passphrase, or while locked. */
  passphraseKey(): PassphraseKey | null;
  /** @throws OperatorError if the passphrase is wrong, or opens a key that is not this database's. */
  unlock(passphraseKey: PassphraseKey): Promise<void>;
};

/** @throws OperatorError if the key is missing, or is not the one that this database uses. */
export async function loadMasterKey({ settings, pool }: { settings: Settings; pool: Pool }): Promise<MasterKey> {
  if (settings.masterKey) {
    const keys = parseKeySet(settings.masterKey);
    await checkKeySet(pool, keys);
    return { locked: false, keys: () => keys, passphraseKey: () => null, unlock: () => Promise.resolve() };
  }

  const file = keyFilePath(settings);
  const isNew = (await knownVersions(pool)).length === 0;
  const text = await (isNew
    ? readOrCreateSecretFile(file, formatKeySet([generateKeyVersion(1)]))
    : readSecretFile(file));
  if (text === null) {
    throw new OperatorError(
      `This database was made with a master key that is not here. Set MASTER_KEY, or put back ${file}.`,
    );
  }
  const keys = openKeyFile(text.trim(), null);
  if (keys) await checkKeySet(pool, keys);
  const masterKey = followKeyFile(file, pool, await knownVersions(pool));
  // From here on, a file that goes missing leaves the keys that were read.
  masterKey.keys();

  const salt = saltOf(text);
  if (salt && settings.masterPassphraseFile) {
    await masterKey.unlock(await stretchPassphrase(await readPassphraseFile(settings.masterPassphraseFile), salt));
  }
  return masterKey;
}

async function readPassphraseFile(file: string): Promise<string> {
  const [passphrase] = (await readFile(file, "utf8").catch(() => "")).split(/\r?\n/);
  if (!passphrase) throw new OperatorError("MASTER_PASSPHRASE_FILE names a file that is empty or cannot be read.");
  return passphrase;
}

/** Looks at the file before each use, so that a rotation reaches a running server before any value that needs it. */
function followKeyFile(file: string, pool: Pool, known: { version: number; keyCheck: string }[]): MasterKey {
  const read = () => readFileSync(file, "utf8").trim();
  let passphraseKey: PassphraseKey | null = null;
  let held: KeySet | null = null;
  let heldStamp = "";
  const keyChecks = new Map(known.map(({ version, keyCheck }) => [version, keyCheck]));

  /** A version never changes, so a file that has one differently is another install's. One without the newest is old. */
  function unlessForeign(opened: KeySet | null): KeySet | null {
    if (opened?.some(({ version, keyCheck }) => (keyChecks.get(version) ?? keyCheck) !== keyCheck)) return null;
    const newest = Math.max(0, ...keyChecks.keys());
    if (!opened?.some(({ version }) => version >= newest)) return null;
    for (const { version, keyCheck } of opened) keyChecks.set(version, keyCheck);
    return opened;
  }

  function keys(): KeySet | null {
    const status = statSync(file, { throwIfNoEntry: false });
    const stamp = status ? `${status.ino} ${status.mtimeMs} ${status.size}` : heldStamp;
    if (stamp !== heldStamp) {
      held = unlessForeign(openKeyFile(read(), passphraseKey));
      heldStamp = stamp;
    }
    return held;
  }

  return {
    keys,
    passphraseKey: () => (saltOf(read()) === passphraseKey?.salt ? passphraseKey : null),
    get locked() {
      return keys() === null;
    },
    async unlock(given) {
      const opened = openKeyFile(read(), given);
      if (!opened) throw new OperatorError("That is not the master key's passphrase.");
      await checkKeySet(pool, opened);
      passphraseKey = given;
      heldStamp = "";
    },
  };
}
