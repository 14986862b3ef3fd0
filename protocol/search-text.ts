/** The form in which texts are compared when searching: without case and without accents. */
export function foldForSearch(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();
}

/** A query's words, each in that form. */
export const wordsOf = (query: string) => foldForSearch(query).split(/\s+/).filter(Boolean);
