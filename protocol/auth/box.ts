/** Small secrets at rest: a version byte, then Cobblestone-256 under a key and a context that both name the purpose. */
import { type Bytes, concat } from "../bytes";
import { decrypt, encrypt, encryptedLength, importInputKey } from "../crypto/cobblestone";
import { labelled } from "../crypto/hash";
import { derive } from "../crypto/secret";
import { AppError } from "../errors";

const BOX_VERSION = 1;

type Purpose = "vault" | "password-wrap" | "recovery-wrap" | "session-wrap" | "device-store" | "challenge" | "receipt";

/** All that it takes to open a box. `bound` says whose it is, so that it opens in no other place. */
export type BoxKey = { purpose: Purpose; material: Bytes; communityId: string; bound: string[] };

const keyOf = ({ material, purpose }: BoxKey) => importInputKey(derive(material, purpose));
const contextOf = ({ purpose, communityId, bound }: BoxKey) => labelled(purpose, communityId, ...bound);

export async function closeBox(key: BoxKey, plain: Bytes): Promise<Bytes> {
  return concat(Uint8Array.of(BOX_VERSION), await encrypt(await keyOf(key), contextOf(key), plain));
}

/** @throws AppError `verification_failed` */
export async function openBox(key: BoxKey, box: Bytes): Promise<Bytes> {
  if (box[0] !== BOX_VERSION) throw new AppError("verification_failed");
  return decrypt(await keyOf(key), contextOf(key), box.subarray(1));
}

export const boxLength = (plainLength: number) => 1 + encryptedLength(plainLength);
