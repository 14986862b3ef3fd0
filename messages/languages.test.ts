import { expect, test } from "vitest";
import { errorStatuses } from "@/protocol/errors";
import { languages, negotiateLocale } from "./languages";
import { loadMessages } from "./load";

test.each([
  [null, undefined, "en"],
  ["en-GB,en;q=0.9", undefined, "en-GB"],
  ["fr-FR,es;q=0.5,nl-be;q=0.8", undefined, "nl-BE"],
  ["nl;q=0,fr", undefined, "en"],
  ["*,not a tag,es-MX", undefined, "es-MX"],
  ["en-GB", "nl", "nl"],
  ["en-GB,es-AR;q=0.5", "es", "es-AR"],
  ["nl", "xx", "nl"],
])("a browser that accepts %s, with %s chosen, gets %s", (accepted, chosen, locale) => {
  expect(negotiateLocale(accepted, chosen)).toBe(locale);
});

test.each(languages)("every error code has a sentence in %s", async (language) => {
  const { errors } = await loadMessages(language);
  expect(Object.keys(errorStatuses).filter((code) => !errors[code])).toEqual([]);
});
