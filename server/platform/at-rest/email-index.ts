import { createHmac } from "node:crypto";
import { emailKey } from "@/protocol/auth/email";
import type { Secrets } from "../settings/secrets";

/** Finds one spelling of an email, whatever its case or surrounding space. Under the app secret, so it works while locked. */
export function emailIndex(secrets: Secrets, email: string): string {
  const normalised = email.trim().normalize("NFC").toLowerCase();
  return createHmac("sha256", secrets.derive("email index")).update(normalised).digest("base64url");
}

/** The same for every spelling of one address. */
export const addressIndex = (secrets: Secrets, email: string) => emailIndex(secrets, emailKey(email));
