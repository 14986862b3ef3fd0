import { expect, test } from "vitest";
import { newRecoveryKey, parseRecoveryKey } from "./recovery-key";

const alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const known = "000G-40R4-0M30-E209-185G-R38E-1W81-24GK-K8TT";

test("a key is nine groups of four, and no two are alike", () => {
  const [first, second] = [newRecoveryKey(), newRecoveryKey()];
  expect(first.text).toMatch(/^[0-9A-Z]{4}(-[0-9A-Z]{4}){8}$/);
  expect(parseRecoveryKey(first.text)).toEqual(first);
  expect(second.text).not.toBe(first.text);
});

test.each([
  ["lower case", known.toLowerCase()],
  ["no dashes", known.replaceAll("-", "")],
  ["spaces and line breaks", `  ${known.replaceAll("-", " \n\u00a0")}\t`],
  ["a word processor's dashes", known.replaceAll("-", "–")],
  ["letters for digits", known.replaceAll("0", "o").replaceAll("1", "l")],
  ["full-width characters", known.replace(/[0-9A-Z]/g, (plain) => String.fromCodePoint(plain.codePointAt(0) + 0xfee0))],
])("it can be typed with %s", (_how, typed) => {
  expect(parseRecoveryKey(typed).material).toEqual(Uint8Array.from({ length: 20 }, (_, index) => index));
});

test("every wrong character, swap of neighbours and omission is caught", () => {
  const code = known.replaceAll("-", "");
  const typos = [...code].flatMap((character, at) => {
    const [before, after] = [code.slice(0, at), code.slice(at + 1)];
    const swapped = before + after.slice(0, 1) + character + after.slice(1);
    return [before + after, swapped, ...[...alphabet, "U", "é"].map((other) => before + other + after)];
  });
  for (const typo of ["", ...typos.filter((typo) => typo !== code)]) {
    expect(() => parseRecoveryKey(typo), typo).toThrow("recovery_key_mistyped");
  }
});
