import { createHmac } from "node:crypto";
import type { Secrets } from "../secrets";

/** Finds a member by email, whatever its case or surrounding space. Under the app secret, so it works while locked. */
export function emailIndex(secrets: Secrets, email: string): string {
  const normalised = email.trim().normalize("NFC").toLowerCase();
  return createHmac("sha256", secrets.derive("email index")).update(normalised).digest("base64url");
}
