import { expect, test } from "vitest";
import { searchFinds } from "@/testing/typed-text";
import { nameKey } from "./import/sheet";
import { foldForSearch, wordsOf } from "./search-text";

test.each(searchFinds)("$typed finds $stored", ({ stored, typed }) => {
  expect(wordsOf(typed)).toHaveLength(1);
  expect(foldForSearch(stored)).toContain(wordsOf(typed)[0]);
  expect(foldForSearch(stored.toUpperCase())).toContain(wordsOf(typed)[0]);
});

test("an import knows a name as earlier imports did, so that no row is added twice", () => {
  expect(nameKey(" Søren  O’Łódź ")).toBe("søren o'łodz");
});
