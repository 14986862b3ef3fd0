import compile from "@eloqnt/icu-minify/compile";
import type { Messages } from "./english";
import type { Language } from "./languages";
import { loadMessages } from "./load";

const compileAll = (group: object): object =>
  Object.fromEntries(
    Object.entries(group).map(([key, value]: [string, string | object]) => [
      key,
      // The compiler makes objects with no prototype, which React does not send to a browser. Their clones have one.
      typeof value === "string" ? structuredClone(compile(value)) : compileAll(value),
    ]),
  );

const compiled = new Map<Language, Messages>();

/** The messages as pages take them. One without arguments is still a string, and the rest are for `useTranslations` alone. */
export async function compiledMessages(language: Language): Promise<Messages> {
  const messages = compiled.get(language) ?? (compileAll(await loadMessages(language)) as Messages);
  compiled.set(language, messages);
  return messages;
}
