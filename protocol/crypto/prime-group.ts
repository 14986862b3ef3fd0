/** Apart from signing.ts, since pages have no use for the curve's arithmetic. */
import { ed25519 } from "@noble/curves/ed25519.js";
import { fromBase64 } from "../bytes";
import type { VerifyingKey } from "./signing";

/** Browsers disagree about signatures under any other point, so a log could verify on the server and fail for its readers. */
export function isInPrimeGroup(key: VerifyingKey): boolean {
  try {
    const point = ed25519.Point.fromBytes(fromBase64(key));
    return !point.isSmallOrder() && point.isTorsionFree();
  } catch {
    return false;
  }
}
