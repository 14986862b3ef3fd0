import { english, type Messages } from "./english";
import type { Language } from "./languages";

const isGroup = (value: unknown): value is object => typeof value === "object" && value !== null;

function merge(base: object, addition: object): object {
  const merged = new Map<string, unknown>(Object.entries(base));
  for (const [key, value] of Object.entries(addition)) {
    const earlier = merged.get(key);
    merged.set(key, isGroup(earlier) && isGroup(value) ? merge(earlier, value) : value);
  }
  return Object.fromEntries(merged);
}

async function loadCatalogue(language: Language, name: string): Promise<object> {
  const catalogue: { default: object } = await import(`./${language}/${name}.json`);
  return catalogue.default;
}

/** Every feature's text in one tree. What a language lacks is in English. */
export async function loadMessages(language: Language): Promise<Messages> {
  const names = language === "en" ? [] : Object.keys(english);
  const translated = await Promise.all(names.map((name) => loadCatalogue(language, name)));
  // Merging every English catalogue gives their intersection, which the checker cannot follow through a loop.
  return [...Object.values(english), ...translated].reduce(merge, {}) as Messages;
}
