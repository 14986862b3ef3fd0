/** Everything that is derived from a generation's secret, each under its own label. */
import * as z from "zod";
import { toBase64 } from "../bytes";
import { importInputKey } from "../crypto/cobblestone";
import { hashSchema } from "../crypto/hash";
import { derive, type Secret } from "../crypto/secret";
import { signingKeyFrom, verifyingKeySchema } from "../crypto/signing";
import { unwrappingKeyFrom, wrappingKeyFrom, wrappingKeySchema } from "../crypto/wrapping";
import type { KeyringKind } from "../party";

/** What the log publishes of a generation. Teams have a wrapping key; persons also have a verifying key. */
export const publicGenerationSchema = z.strictObject({
  commitment: hashSchema,
  wrappingKey: wrappingKeySchema.optional(),
  verifyingKey: verifyingKeySchema.optional(),
});
export type PublicGeneration = z.infer<typeof publicGenerationSchema>;

export const commitmentOf = (secret: Secret) => toBase64(derive(secret, "commitment"));
export const contentKeyOf = (secret: Secret) => importInputKey(derive(secret, "content"));
export const signingKeyOf = (secret: Secret) => signingKeyFrom(derive(secret, "signing"));
export const unwrappingKeyOf = (secret: Secret) => unwrappingKeyFrom(derive(secret, "key-agreement"));

/** The commitment binds the secret alone, so the wrapping key that is published beside it needs a check of its own. */
export async function isWrappingKeyOf(secret: Secret, { wrappingKey }: PublicGeneration): Promise<boolean> {
  return !wrappingKey || wrappingKey === (await wrappingKeyFrom(derive(secret, "key-agreement")));
}

export async function publishGeneration(kind: KeyringKind, secret: Secret): Promise<PublicGeneration> {
  return {
    commitment: commitmentOf(secret),
    wrappingKey: kind === "circle" ? undefined : await wrappingKeyFrom(derive(secret, "key-agreement")),
    verifyingKey: kind === "person" ? (await signingKeyOf(secret)).publicKey : undefined,
  };
}
