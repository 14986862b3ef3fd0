import * as z from "zod";
import type { SealedField } from "@/protocol/sealed/field";
import { foldForSearch } from "@/protocol/search-text";

const LEAD_CHARS = 40;
const EXCERPT_CHARS = 200;

/** The entries that hold every word, in whole or in part. `folded` is `foldForSearch` of an entry's text. */
export function matching<Indexed extends { folded: string }>(entries: Indexed[], words: string[]): Indexed[] {
  return words.length === 0 ? [] : entries.filter(({ folded }) => words.every((word) => folded.includes(word)));
}

export type Stretch = { text: string; found: boolean };

/** The text around its first hit, cut where the words begin and end. */
export function excerptOf(text: string, words: string[]): Stretch[] {
  const chars = [...text];
  // Folding drops accents and spells ligatures out, so each folded place must be traced to its character.
  const origins = chars.flatMap((char, index) => Array<number>(foldForSearch(char).length).fill(index));
  const folded = foldForSearch(text);
  const found = chars.map(() => false);
  for (const word of words) {
    for (let at = folded.indexOf(word); at >= 0; at = folded.indexOf(word, at + word.length)) {
      const last = origins[at + word.length - 1] ?? 0;
      found.fill(true, origins[at], Math.max(last + 1, origins[at + word.length] ?? chars.length));
    }
  }

  const earliest = Math.max(0, found.indexOf(true) - LEAD_CHARS);
  const lead = earliest > 0 ? chars.slice(earliest - 1, earliest + LEAD_CHARS) : [];
  const start = earliest + Math.max(0, lead.indexOf(" "));
  const stretches: Stretch[] = start > 0 ? [{ text: "…", found: false }] : [];
  for (const [offset, char] of chars.slice(start, start + EXCERPT_CHARS).entries()) {
    const stretch = stretches.at(-1);
    const isFound = found[start + offset] === true;
    if (stretch?.found === isFound) stretch.text += char;
    else stretches.push({ text: char, found: isFound });
  }
  return start + EXCERPT_CHARS < chars.length ? [...stretches, { text: "…", found: false }] : stretches;
}

/** Which parts of a sealed field's content are words. */
const wordKeys = ["title", "name", "text", "reference"];

/** At any depth, so an attachment's name counts and its key does not. */
export function textsIn(content: unknown): string[] {
  if (typeof content !== "object" || content === null) return [];
  return Object.entries(content).flatMap(([key, value]: [string, unknown]) =>
    typeof value === "string" ? (value && wordKeys.includes(key) ? [value] : []) : textsIn(value),
  );
}

/** False where the declaration rules words out, as for a reaction. Such a field need not be fetched. */
export function mayHoldWords({ content }: SealedField): boolean {
  if (!(content instanceof z.ZodObject)) return true;
  return Object.entries(content.shape).some(
    ([key, value]) => wordKeys.includes(key) || !(value instanceof z.ZodString),
  );
}
