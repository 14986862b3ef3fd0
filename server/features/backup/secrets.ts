import path from "node:path";
import * as z from "zod";
import { parseJson, utf8 } from "@/protocol/bytes";
import { appSecretCheckOf } from "@/server/core/community/identity";
import { decryptText, encryptText } from "@/server/platform/at-rest/aes-gcm";
import { keyFilePath, stretchPassphrase } from "@/server/platform/at-rest/key-file";
import {
  appSecretPath,
  readOrCreateSecretFile,
  readSecretFile,
  secretsFolder,
  secretsFrom,
} from "@/server/platform/settings/secrets";
import type { Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";
import type { Header } from "./header";

/** Each as its file holds it, so a master key that is under its own passphrase stays under it. */
const heldSchema = z.object({ appSecret: z.string(), masterKey: z.string() });
type Held = z.infer<typeof heldSchema>;

const context = ["quiet-hours/v1/backup-secrets"];

async function readHeld(settings: Settings) {
  return {
    appSecret: settings.appSecret ?? (await readSecretFile(appSecretPath(settings))),
    masterKey: settings.masterKey ?? (await readSecretFile(keyFilePath(settings))),
  };
}

export async function encryptSecrets(settings: Settings, passphrase: string): Promise<Header["secrets"]> {
  const { salt, key } = await stretchPassphrase(passphrase);
  return { salt, encrypted: encryptText(key, context, JSON.stringify(heldSchema.parse(await readHeld(settings)))) };
}

async function decryptSecrets({ salt, encrypted }: NonNullable<Header["secrets"]>, passphrase: string): Promise<Held> {
  const text = passphrase && decryptText((await stretchPassphrase(passphrase, salt)).key, context, encrypted);
  if (!text) throw new OperatorError("That is not the backup's passphrase.");
  return parseJson(utf8(text), heldSchema);
}

/**
 * Makes sure, before anything is loaded, that the restored community will have its secrets: those that are here
 * already, or else the backup's own.
 * @returns The step that writes the ones that are not here yet.
 */
export async function findSecrets(settings: Settings, header: Header, askPassphrase: () => Promise<string>) {
  const held = await readHeld(settings);
  if (held.appSecret && appSecretCheckOf(secretsFrom(held.appSecret)) !== header.appSecretCheck) {
    const source = settings.appSecret ? "APP_SECRET" : appSecretPath(settings);
    throw new OperatorError(`${source} is not the app secret that this backup was made with.`);
  }
  if (held.appSecret && held.masterKey) return () => Promise.resolve();
  if (!header.secrets) {
    throw new OperatorError(
      `This backup holds no server secrets. First copy the old install's secrets folder to ${secretsFolder(settings)}${path.sep}, or set APP_SECRET and MASTER_KEY.`,
    );
  }
  const carried = await decryptSecrets(header.secrets, await askPassphrase());
  return async () => {
    if (!held.appSecret) await readOrCreateSecretFile(appSecretPath(settings), carried.appSecret);
    if (!held.masterKey) await readOrCreateSecretFile(keyFilePath(settings), carried.masterKey);
  };
}
