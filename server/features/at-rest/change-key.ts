import { audit } from "@/server/core/audit/record";
import type { Context } from "@/server/core/context/context";
import { checkKeySet } from "@/server/platform/at-rest/key-check";
import { keyFilePath, writeKeyFile, type PassphraseKey } from "@/server/platform/at-rest/key-file";
import { generateKeyVersion, type KeySet, type KeyVersion } from "@/server/platform/at-rest/key-set";
import { OperatorError } from "@/server/platform/system/errors";

export function heldKeys({ masterKey }: Context): KeySet {
  const keys = masterKey.keys();
  if (!keys) throw new OperatorError("The master key is locked.");
  return keys;
}

export function nextKeyVersion(keys: KeySet): KeyVersion {
  return generateKeyVersion(Math.max(...keys.map(({ version }) => version)) + 1);
}

/** One command at a time, or the second would write the file without the first one's new version. */
async function changeKeyFile(ctx: Context, change: (file: string, keys: KeySet) => Promise<void>): Promise<void> {
  if (ctx.settings.masterKey)
    throw new OperatorError("The master key comes from MASTER_KEY, so there is no file to change.");
  const connection = await ctx.pool.connect();
  try {
    await connection.query("SELECT pg_advisory_lock(hashtext('quiet-hours master key'))");
    await change(keyFilePath(ctx.settings), heldKeys(ctx));
  } finally {
    connection.release(true);
  }
}

/** Makes a new version current. The older ones stay in the file, for values and backups that still use them. */
export async function rotateMasterKey(ctx: Context): Promise<void> {
  await changeKeyFile(ctx, async (file, keys) => {
    const rotated: KeySet = [nextKeyVersion(keys), ...keys];
    await writeKeyFile(file, rotated, ctx.masterKey.passphraseKey());
    await checkKeySet(ctx.pool, rotated);
    await audit(ctx.db, ctx, { action: "master_key.rotated", details: { version: rotated[0].version } });
  });
}

/** Null takes the passphrase off. */
export async function protectMasterKey(ctx: Context, passphraseKey: PassphraseKey | null): Promise<void> {
  await changeKeyFile(ctx, async (file, keys) => {
    await writeKeyFile(file, keys, passphraseKey);
    await audit(ctx.db, ctx, {
      action: "master_key.passphrase_changed",
      details: { protected: passphraseKey !== null },
    });
  });
}
