/** The account key: what it encrypts, and what wraps it. Boxes are base64url here, as they travel. */
import { type Bytes, fromBase64, parseJson, toBase64, utf8 } from "../bytes";
import { type Secret, toSecret } from "../crypto/secret";
import { type VaultContent, vaultContentSchema } from "../vault";
import { type BoxKey, closeBox, openBox } from "./box";

export type Owner = { communityId: string; memberId: string };

/** What opens a wrap: OPAQUE's export key, the recovery key, or a session's secret. */
export type Opener = { purpose: "password-wrap" | "recovery-wrap" | "session-wrap"; material: Bytes };

function boxKey({ communityId, memberId }: Owner, key: Pick<BoxKey, "purpose" | "material">): BoxKey {
  return { purpose: key.purpose, material: key.material, communityId, bound: [memberId] };
}

export async function wrapAccountKey(owner: Owner, opener: Opener, accountKey: Secret): Promise<string> {
  return toBase64(await closeBox(boxKey(owner, opener), accountKey));
}

/** @throws AppError `verification_failed` */
export async function unwrapAccountKey(owner: Owner, opener: Opener, wrap: string): Promise<Secret> {
  return toSecret(await openBox(boxKey(owner, opener), fromBase64(wrap)));
}

export async function encryptVault(owner: Owner, accountKey: Secret, content: VaultContent): Promise<string> {
  // Parsed first: content that would not parse again must never replace content that does.
  const plain = utf8(JSON.stringify(vaultContentSchema.parse(content)));
  return toBase64(await closeBox(boxKey(owner, { purpose: "vault", material: accountKey }), plain));
}

/** @throws AppError `verification_failed` */
export async function decryptVault(owner: Owner, accountKey: Secret, encrypted: string): Promise<VaultContent> {
  const plain = await openBox(boxKey(owner, { purpose: "vault", material: accountKey }), fromBase64(encrypted));
  return parseJson(plain, vaultContentSchema);
}
