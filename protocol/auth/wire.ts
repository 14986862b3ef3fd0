/** What the browser sends to sign up, sign in and change its keys. No password or private key is among it. */
import * as z from "zod";
import { base64Schema, fixedBase64Schema } from "../bytes";
import { hashSchema } from "../crypto/hash";
import { SECRET_BYTES } from "../crypto/secret";
import { keyringChangeSchema } from "../keyrings/wire";
import { limits } from "../limits";
import { boxLength } from "./box";

export const AUTH_PATH = "/api/auth";

export const nameSchema = z
  .string()
  .trim()
  .min(1)
  .max(limits.nameChars)
  .regex(/^\P{Cc}*$/u);

export const tokenSchema = z.string().min(1).max(limits.tokenChars);

/** From an authenticator app, or a backup code. */
export const codeSchema = z.string().max(limits.tokenChars);

export const registrationRequestSchema = fixedBase64Schema(32);
export const loginRequestSchema = fixedBase64Schema(96);
export const secretSchema = fixedBase64Schema(SECRET_BYTES);
/** Made by the browser, and the same for each try at one thing, so that the server can tell a retry from a new request. */
export const attemptSchema = secretSchema.optional();
export const wrapSchema = fixedBase64Schema(boxLength(SECRET_BYTES));
const encryptedVaultSchema = base64Schema(limits.vaultBytes).min(1);

/** OPAQUE's last message, for the challenge that its first one opened. With a wrong password there is none. */
export const passwordProofSchema = z.object({ challenge: tokenSchema, proof: fixedBase64Schema(64).optional() });
export type PasswordProof = z.infer<typeof passwordProofSchema>;

export const passwordLockSchema = z.object({ record: fixedBase64Schema(192), wrap: wrapSchema });
export type PasswordLock = z.infer<typeof passwordLockSchema>;

export const recoveryLockSchema = z.object({ proof: secretSchema, wrap: wrapSchema });
export type RecoveryLock = z.infer<typeof recoveryLockSchema>;

const personChangeSchema = keyringChangeSchema.extend({
  entries: keyringChangeSchema.shape.entries.max(2),
  grants: keyringChangeSchema.shape.grants.max(0),
});

/** The account key itself. Sent only with a log that says "assisted". */
const custodyKeySchema = secretSchema.optional();

/** Everything that a sign-up or a reset with nothing makes. */
export const newVaultSchema = z.object({
  content: encryptedVaultSchema,
  change: personChangeSchema,
  password: passwordLockSchema,
  recovery: recoveryLockSchema,
  custodyKey: custodyKeySchema,
});
export type NewVault = z.infer<typeof newVaultSchema>;

/**
 * `previous` is the hash of the bytes that were read. A counter would not do: a tab left open while another member signs
 * in to the same browser could hit on theirs. A `change` of the person's log is stored with its secret or not at all.
 */
export const vaultWriteSchema = z.object({
  previous: hashSchema,
  content: encryptedVaultSchema,
  change: personChangeSchema.optional(),
  custodyKey: custodyKeySchema,
});
export type VaultWrite = z.infer<typeof vaultWriteSchema>;

/** What lets someone sign up, where the community is not open to all. */
export const admissionSchema = z.object({
  invitation: tokenSchema.optional(),
  setUp: z.object({ token: tokenSchema, communityName: nameSchema }).optional(),
});
export type Admission = z.infer<typeof admissionSchema>;
