import { expect, test } from "vitest";
import { splitLinks } from "./links";

test.for<[string, string[]]>([
  ["See https://example.test/map, then (example.org).", ["https://example.test/map", "https://example.org"]],
  ["Write to baker@example.org", ["mailto:baker@example.org"]],
  ["javascript:alert(1) and file:///notes and ftp://example.org", []],
  ["https://example.org/\u202Egnp.exe", []],
  ['<a href="x">markup</a>', []],
])("%s keeps its text, and links only to plain web and mail addresses", ([text, links]) => {
  const pieces = splitLinks(text);
  expect(pieces.map((piece) => piece.text).join("")).toBe(text);
  expect(pieces.flatMap(({ href }) => href ?? [])).toEqual(links);
});
