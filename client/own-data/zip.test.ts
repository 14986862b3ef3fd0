import { expect, test } from "vitest";
import { createNamer } from "./zip";

test("names stay in their folder, unpack on any system, and never collide", () => {
  const names = [
    "../../.profile",
    "a\\b:c?.txt",
    "NUL.txt",
    "Plan.pdf",
    "plan.PDF",
    "Plan.pdf",
    "..",
    "a\u202egpj.exe",
  ];
  expect(names.map(createNamer())).toEqual([
    "_._.._.profile",
    "a_b_c_.txt",
    "NUL_.txt",
    "Plan.pdf",
    "plan (2).PDF",
    "Plan (3).pdf",
    "__",
    "a_gpj.exe",
  ]);
  expect(Buffer.byteLength(createNamer()(`${"語".repeat(250)}.txt`))).toBeLessThan(255);
});
