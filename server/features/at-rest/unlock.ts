import * as z from "zod";
import { fixedBase64Schema, fromBase64, toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { audit } from "@/server/core/audit/record";
import type { Context } from "@/server/core/context/context";
import { decryptText, encryptText } from "@/server/platform/at-rest/aes-gcm";
import type { PassphraseKey } from "@/server/platform/at-rest/key-file";
import type { Secrets } from "@/server/platform/settings/secrets";
import { OperatorError } from "@/server/platform/system/errors";

/** A recorded message must not unlock the server after a later restart. */
const freshMs = 60_000;
const label = "unlock v1";

const contentSchema = z.object({ salt: z.string(), key: fixedBase64Schema(32), sentAtMs: z.number() });

/** Under the app secret, so that only an operator can send one and only this install's nodes can read it. */
export function unlockMessage(secrets: Secrets, { salt, key }: PassphraseKey): string {
  return encryptText(
    secrets.derive(label),
    [label],
    JSON.stringify({ salt, key: toBase64(key), sentAtMs: Date.now() }),
  );
}

/** @throws AppError `forbidden` unless the message is fresh, from this install, and opens this node's key file. */
export async function unlockServer(ctx: Context, { message }: { message: string }): Promise<void> {
  const text = decryptText(ctx.secrets.derive(label), [label], message);
  const content = text === null ? null : contentSchema.parse(JSON.parse(text));
  if (!content || Math.abs(Date.now() - content.sentAtMs) > freshMs) throw new AppError("forbidden");
  try {
    await ctx.masterKey.unlock({ salt: content.salt, key: fromBase64(content.key) });
  } catch (error) {
    throw error instanceof OperatorError ? new AppError("forbidden") : error;
  }
  ctx.log.info("The master key is unlocked");
  await audit(ctx.db, ctx, { action: "master_key.unlocked", actorId: null });
}
