import { limits } from "@/protocol/limits";
import type { Context } from "@/server/core/context/context";
import { unlockMessage } from "@/server/features/at-rest/unlock";
import { keyFilePath, saltOf, stretchPassphrase, type PassphraseKey } from "@/server/platform/at-rest/key-file";
import { readSecretFile } from "@/server/platform/settings/secrets";
import type { Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";
import { askSecret } from "./prompt";

const answerWaitMs = 15_000;

/** Asks twice at a terminal, where a slip of the finger cannot be seen. A pipe gives it once. */
export async function choosePassphrase(question: string): Promise<string> {
  const passphrase = await askSecret(question);
  if (passphrase.length < limits.shortestPasswordChars) {
    throw new OperatorError(`The passphrase needs at least ${limits.shortestPasswordChars} characters.`);
  }
  if (process.stdin.isTTY && passphrase !== (await askSecret("The same again:"))) {
    throw new OperatorError("The two passphrases differ. Nothing has changed.");
  }
  return passphrase;
}

/** Unlocks this process, asking if need be. Null if the master key has no passphrase. */
export async function unlockHere({ masterKey, settings }: Context): Promise<PassphraseKey | null> {
  const salt = masterKey.locked && saltOf((await readSecretFile(keyFilePath(settings))) ?? "");
  if (salt) {
    const passphrase = await askSecret("Passphrase of the master key:");
    if (passphrase === "") throw new OperatorError("No passphrase was given.");
    await masterKey.unlock(await stretchPassphrase(passphrase, salt));
  }
  return masterKey.passphraseKey();
}

/** The node itself, since a proxy at the public address might pick another. */
export function localUrl({ host, port }: Settings): string {
  const reachable = { "0.0.0.0": "127.0.0.1", "::": "::1" }[host] ?? host;
  return `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${port}`;
}

/** False if nothing answers there. */
export async function unlockNode(ctx: Context, url: string, passphraseKey: PassphraseKey): Promise<boolean> {
  if (!URL.canParse(url)) throw new OperatorError(`${url} is not an address like http://127.0.0.1:3000.`);
  const response = await fetch(new URL("/api/trpc/atRest.unlock", url), {
    method: "POST",
    headers: { "content-type": "application/json", origin: ctx.settings.publicUrl },
    body: JSON.stringify({ message: unlockMessage(ctx.secrets, passphraseKey) }),
    redirect: "manual",
    signal: AbortSignal.timeout(answerWaitMs),
  }).catch(() => null);
  if (response && !response.ok) {
    throw new OperatorError(
      `The server at ${url} refused to unlock (HTTP ${response.status}). It needs the same settings, secrets and time as this command.`,
    );
  }
  return response !== null;
}
