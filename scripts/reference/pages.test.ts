import { expect, test } from "vitest";
import { referencePages } from "./pages";

test.each(referencePages())("docs/$name agrees with the code", ({ actual, expected }) => {
  expect(actual, "Run: npm run reference").toBe(expected);
});
