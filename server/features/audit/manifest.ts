import { createPrivateKey, createPublicKey, sign, verify } from "node:crypto";
import * as z from "zod";
import { auditFormats } from "@/protocol/audit/filter";
import { frame } from "@/protocol/bytes";
import { PKCS8_PREFIX } from "@/protocol/crypto/signing";
import type { Secrets } from "@/server/platform/settings/secrets";

/** In the order in which they are written and signed. */
const statementSchema = z.object({
  version: z.literal(1),
  communityId: z.string(),
  format: z.enum(auditFormats),
  filter: z.record(z.string(), z.string()),
  count: z.int(),
  firstAt: z.string().nullable(),
  lastAt: z.string().nullable(),
  /** Of every byte of the file before the manifest's own line. */
  sha256: z.string(),
  exportedAt: z.string(),
});
type Statement = z.infer<typeof statementSchema>;

export const manifestSchema = statementSchema.extend({ signature: z.string() });
export type Manifest = z.infer<typeof manifestSchema>;

function signingKey(secrets: Secrets) {
  const key = Buffer.concat([PKCS8_PREFIX, secrets.derive("audit export v1")]);
  return createPrivateKey({ key, format: "der", type: "pkcs8" });
}

/** In hexadecimal. With it, anyone can check an export away from the install. */
export function exportPublicKey(secrets: Secrets): string {
  return createPublicKey(signingKey(secrets)).export({ format: "der", type: "spki" }).subarray(-32).toString("hex");
}

const signedBytes = (statement: Statement) =>
  frame("quiet-hours/v1/audit-export", JSON.stringify(statementSchema.parse(statement)));

export function signManifest(secrets: Secrets, statement: Statement): Manifest {
  return manifestSchema.parse({
    ...statement,
    signature: sign(null, signedBytes(statement), signingKey(secrets)).toString("hex"),
  });
}

export function isSignedBy(publicKey: string, manifest: Manifest): boolean {
  const x = Buffer.from(publicKey, "hex").toString("base64url");
  const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" });
  return (
    /^[\da-f]{128}$/.test(manifest.signature) &&
    verify(null, signedBytes(manifest), key, Buffer.from(manifest.signature, "hex"))
  );
}
