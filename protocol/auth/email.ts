/** An email address as people type and paste it, and when two such texts are one address. */
import * as z from "zod";
import { limits } from "../limits";

const pattern = /^[^\s@<>,;:"\\\p{Cc}]+@(?:[\p{L}\p{M}\p{N}-]+\.)+[\p{L}\p{M}\p{N}-]+$/u;
const invisible = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;

/** Without invisible characters, and without what a mail program puts around an address. A list stays as it is. */
export function bareEmail(text: string): string {
  const visible = text.replace(invisible, "").trim();
  const [, name = "", address] = /^("[^"]*"\s*|[^<]*)<([^<>]+)>$/.exec(visible) ?? [];
  const isOne = address !== undefined && (/^"[^"]*"\s*$/.test(name) || !name.replace(address, "").includes("@"));
  return (isOne ? address.trim() : visible).replace(/^mailto:/i, "");
}

/** Rewrites what follows the last "@". */
export const withDomain = (email: string, spell: (domain: string) => string) => email.replace(/(?<=@)[^@]+$/, spell);

/** An ASCII domain is left alone, since a URL would read one that ends in a number as an IP address. */
const inPunycode = (domain: string) =>
  /^\p{ASCII}*$/u.test(domain) || !URL.canParse(`http://${domain}`) ? domain : new URL(`http://${domain}`).hostname;

/** The same for every spelling of one address. Stored indexes rest on it, so it must never change. */
export const emailKey = (text: string) => withDomain(bareEmail(text), inPunycode).normalize("NFC").toLowerCase();

/** An address to store. */
export const emailSchema = z.string().overwrite(bareEmail).max(limits.emailChars).regex(pattern);

/** An address to find an account by. It keeps its spelling, which may be all that tells two older accounts apart. */
export const typedEmailSchema = z
  .string()
  .trim()
  .max(limits.typedEmailChars)
  .refine((text) => pattern.test(text) || emailSchema.safeParse(text).success, "Not an email address");
