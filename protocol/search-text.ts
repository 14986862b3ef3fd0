/** Without case and without accents. Stored digests of imported names rest on this, so it never changes. */
export const withoutAccents = (text: string) =>
  text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

/** What has no accent to drop, by what is typed for it on a plain keyboard. */
const typedAs = {
  ae: "æ",
  b: "ɓ",
  d: "đðɖɗ",
  e: "əǝɛ",
  h: "ħ",
  i: "ıɨ",
  k: "ĸƙ",
  l: "ł",
  n: "ŋ",
  o: "øɔ",
  oe: "œ",
  ss: "ß",
  t: "ŧ",
  th: "þ",
  σ: "ς",
  '"': "“”„‟«»",
  "-": "‐‒–—−",
  // Apostrophes of every shape, the soft hyphen and the zero-width space.
  "": "'‘’‚‛′\u00ad\u200b",
};

const spellings = new Map(
  Object.entries(typedAs).flatMap(([plain, chars]) => Array.from(chars, (char) => [char, plain] as const)),
);
const respelled = new RegExp(`[${[...spellings.keys()].join("")}]`, "gu");

/**
 * The form in which texts are compared when searching. The `searchName` and `searchText` columns hold it, so a change
 * here needs a migration.
 */
export function foldForSearch(text: string): string {
  // Many keyboards make it easier to type ´ than an apostrophe, and it would decompose into a space.
  return withoutAccents(text.replaceAll("´", "")).replace(respelled, (char) => spellings.get(char) ?? char);
}

/** A query's words, each in that form. */
export const wordsOf = (query: string) => foldForSearch(query).split(/\s+/).filter(Boolean);
