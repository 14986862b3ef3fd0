/** ML-KEM in JavaScript. A module of its own, so that a browser fetches it only when it needs it. */
import { ml_kem768_x25519 } from "@noble/post-quantum/hybrid.js";
import type { Secret } from "./secret";

export { KEM_MLKEM768_X25519 } from "@panva/hpke-noble";

export function publicKeyOf(seed: Secret): Uint8Array {
  return ml_kem768_x25519.keygen(seed).publicKey;
}
