import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeProcedures } from "@/scripts/reference/procedures";
import { findNarrowings } from "./narrowing";

const released = readFileSync(new URL("api-snapshot.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const widestFirst = ["public", "session", "member", "moderator", "admin"];

function faultsOf(before, now) {
  if (now?.type !== before.type) return [`is no longer a ${before.type}`];
  if (widestFirst.indexOf(now.access) > widestFirst.indexOf(before.access)) return [`is now for ${now.access} only`];
  // Where there was no input, an old client sends nothing.
  return findNarrowings(before.input ?? { type: "object" }, now.input ?? {});
}

test("a tab or a script from an earlier release can still make every call", () => {
  const current = new Map(describeProcedures().map((procedure) => [procedure.path, procedure]));
  expect(released.length).toBeGreaterThan(0);
  expect(
    released.flatMap((before) => faultsOf(before, current.get(before.path)).map((fault) => `${before.path}: ${fault}`)),
  ).toEqual([]);
});
