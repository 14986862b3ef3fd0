import { expect, test } from "vitest";
import { languageChosenIn, negotiateLocale } from "./languages";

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

test("the choice is found among other cookies, unless it is no language of ours", () => {
  expect(languageChosenIn("session=abc; language=es; other=nl")).toBe("es");
  expect(languageChosenIn("my-language=es; language=fr")).toBeUndefined();
  expect(languageChosenIn(undefined)).toBeUndefined();
});
