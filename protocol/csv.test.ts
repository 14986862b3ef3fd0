import { expect, test } from "vitest";
import { csvLines } from "./csv";

test.each(["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "=1\n+1"])("%j is kept from running as a formula", (cell) => {
  expect(csvLines([[cell]])).toBe(`"'${cell}"\r\n`);
});

test("negative amounts stay numbers, and commas and quotes are quoted", () => {
  expect(csvLines([[-90, "-1.5", "-1:30", null, 'a,"b"']])).toBe('-90,-1.5,-1:30,,"a,""b"""\r\n');
});
