import { expect, test } from "vitest";
import { sameEmail } from "@/testing/typed-text";
import { emailKey, emailSchema, typedEmailSchema } from "./email";

test.each([
  ...sameEmail,
  ["ba\u00adker@exam\u2060ple.org\u202c", "baker@example.org"],
  ["Baker@BU\u0308CHER.example", "baker@xn--bcher-kva.example"],
  ['"Baker, the <b@kery>" <baker@example.org>', "baker@example.org"],
  ["baker@example.org <baker@example.org>", "baker@example.org"],
  ["<mailto:baker@example.org>", "baker@example.org"],
])("%j is the address %s", (typed, key) => {
  expect([emailKey(typed), emailKey(emailSchema.parse(typed))]).toEqual([key, key]);
  expect(typedEmailSchema.parse(typed)).toBe(typed);
});

test("an address is stored as it reads, and letters that look alike stay apart", () => {
  expect(emailSchema.parse(" Baker <\u200bBaker@Bücher.example> ")).toBe("Baker@Bücher.example");
  expect(emailKey("baker@bücher.example")).not.toBe(emailKey("baker@bucher.example"));
  expect(emailKey("baker@1.2")).toBe("baker@1.2");
});

test.each(["baker", "baker@example", "Baker <>", "tutor@example.org, Baker <baker@example.org>", "a@b.org\nBcc: c"])(
  "%j is not one address",
  (typed) =>
    expect([emailSchema, typedEmailSchema].map((schema) => schema.safeParse(typed).success)).toEqual([false, false]),
);
