import { createHash, randomBytes } from "node:crypto";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import type { AuditEntry } from "@/server/platform/db/generated/client";

/** The salt stays inside the ciphertext, or the digest could be matched by trying every address. */
export function saltAddress(address: string): string {
  return `${randomBytes(16).toString("hex")} ${address}`;
}

export function addressDigest(saltedAddress: string): string {
  return createHash("sha256").update(saltedAddress).digest("hex");
}

type ReadAddress = { address: string | null; addressProblem: "locked" | "altered" | null };

/** An entry's address, but only if it is the one that the chain vouches for. */
export function readAddress(entry: Pick<AuditEntry, "address" | "addressDigest">): ReadAddress {
  const altered = { address: null, addressProblem: "altered" } as const;
  try {
    const salted = unlessLocked(() => entry.address);
    if (salted.locked) return { address: null, addressProblem: "locked" };
    if ((salted.value && addressDigest(salted.value)) !== entry.addressDigest) return altered;
    return { address: salted.value && salted.value.slice(salted.value.indexOf(" ") + 1), addressProblem: null };
  } catch {
    return altered;
  }
}
