/** How a row is recognised the next time. Keyed, so that the database shows no name and nobody can take an id first. */
import { createHmac } from "node:crypto";
import { identityOf } from "@/protocol/import/members";
import { nameKey } from "@/protocol/import/sheet";
import type { Secrets } from "@/server/platform/settings/secrets";

export function importIndexes(secrets: Secrets) {
  const key = secrets.derive("import index v1");
  const digest = (...parts: (string | number)[]) => createHmac("sha256", key).update(JSON.stringify(parts)).digest();
  return {
    row: (name: string, email: string | null) => digest("row", identityOf(name, email)).toString("base64url"),
    name: (name: string) => digest("name", nameKey(name)).toString("base64url"),
    /** A version 8 UUID. */
    paymentId: (...facts: (string | number)[]) =>
      digest("payment", ...facts)
        .toString("hex")
        .replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5"),
  };
}
