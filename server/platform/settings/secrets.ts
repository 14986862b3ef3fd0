import { hkdfSync, randomBytes, randomUUID } from "node:crypto";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Bytes } from "@/protocol/bytes";
import { hasCode, OperatorError } from "../system/errors";
import type { Settings } from "./settings";

/** The app secret, which is only ever used through a label. */
export type Secrets = {
  /** 32 bytes that no other label gives. */
  derive(label: string): Bytes;
};

/** Holds the generated server secrets, one a file. Backups leave it out unless asked. */
export function secretsFolder(settings: Settings): string {
  return path.join(settings.dataDir, "secrets");
}

export async function readSecretFile(file: string): Promise<string | null> {
  try {
    return (await readFile(file, "utf8")).trim();
  } catch (error) {
    if (hasCode(error, "ENOENT")) return null;
    throw error;
  }
}

/** Never overwrites: processes that start together all get the first one's value, and a crash leaves no half file. */
export async function readOrCreateSecretFile(file: string, value = randomBytes(32).toString("base64url")) {
  const existing = await readSecretFile(file);
  if (existing !== null) return existing;
  await mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomUUID()}.draft`;
  try {
    await writeFile(draft, `${value}\n`, { mode: 0o600, flush: true });
    await link(draft, file);
  } catch (error) {
    if (!hasCode(error, "EEXIST")) throw error;
  } finally {
    await rm(draft, { force: true });
  }
  return (await readFile(file, "utf8")).trim();
}

export const appSecretPath = (settings: Settings) => path.join(secretsFolder(settings), "app-secret");

export function secretsFrom(appSecret: string): Secrets {
  const derived = new Map<string, ArrayBuffer>();
  return {
    derive(label) {
      const key = derived.get(label) ?? hkdfSync("sha256", appSecret, "quiet-hours/v1/app-secret", label, 32);
      derived.set(label, key);
      return new Uint8Array(key.slice(0));
    },
  };
}

/** Generates a secret only for a new community: for an existing one, a fresh secret could only be the wrong one. */
export async function loadSecrets(settings: Settings, { isNew }: { isNew: boolean }): Promise<Secrets> {
  const file = appSecretPath(settings);
  const appSecret = settings.appSecret ?? (await (isNew ? readOrCreateSecretFile(file) : readSecretFile(file)));
  if (!appSecret) {
    throw new OperatorError(
      `This database was made with an app secret that is not here. Set APP_SECRET, or put back ${file}.`,
    );
  }
  return secretsFrom(appSecret);
}
