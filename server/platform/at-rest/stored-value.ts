import { decryptText, encryptText } from "./aes-gcm";
import type { AtRestField } from "./fields";
import type { KeySet } from "./key-set";

/** Whatever starts like this is never taken for plain text, even in a format that this release does not know. */
export const encryptedMark = "qhenc:";

/** The mark, the format's version and the key's version. */
export const prefixFor = (version: number) => `${encryptedMark}1:${version}:`;

export function encryptValue([{ version, key }]: KeySet, { model, field }: AtRestField, text: string): string {
  const prefix = prefixFor(version);
  return prefix + encryptText(key, [prefix, model, field], text);
}

/** A plain value, such as `keys decrypt` leaves, comes back as it is. Null: it is encrypted and does not decrypt. */
export function decryptValue(keys: KeySet, { model, field }: AtRestField, stored: string): string | null {
  if (!stored.startsWith(encryptedMark)) return stored;
  const held = keys.find(({ version }) => stored.startsWith(prefixFor(version)));
  if (!held) return null;
  const prefix = prefixFor(held.version);
  return decryptText(held.key, [prefix, model, field], stored.slice(prefix.length));
}
