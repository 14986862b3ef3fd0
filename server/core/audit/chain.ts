import { createHmac } from "node:crypto";
import type { AuditEntry } from "@/server/platform/db/generated/client";
import type { Secrets } from "@/server/platform/settings/secrets";

type ChainedFields = Omit<AuditEntry, "address" | "hash">;

/** Keyed by the app secret, so that whoever can only write to the database cannot make a chain that verifies. */
export function auditChain(secrets: Secrets) {
  const key = secrets.derive("audit chain v1");
  const mac = (...parts: (string | null)[]) => createHmac("sha256", key).update(JSON.stringify(parts)).digest("hex");
  return {
    hash: (previousLink: string, entry: ChainedFields) =>
      mac(
        "entry",
        previousLink,
        String(entry.sequence),
        entry.at.toISOString(),
        entry.action,
        entry.actorId,
        entry.subjectId,
        entry.details,
        entry.addressDigest,
        entry.agent,
        entry.requestId,
      ),
    /** Only the links at the two ends are stored, so nobody without the key can move an end to hide a cut. */
    linkAfter: (hash: string) => mac("link", hash),
  };
}
