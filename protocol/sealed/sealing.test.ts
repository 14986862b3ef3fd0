import fc from "fast-check";
import { expect, test } from "vitest";
import * as z from "zod";
import { createWorld, holder } from "@/testing/keys/world";
import { concat, fromBase64, toBase64 } from "../bytes";
import { AppError } from "../errors";
import { defaultRules } from "../keyrings/log";
import { managedCircle, memberIdOf, subjectSchema } from "../party";
import { encodeHeader, parseEnvelope } from "./envelope";
import { defineKind, textBytes } from "./field";

const SEED = 20_261_221;
const facts = z.object({ circle: subjectSchema, amount: z.int(), note: z.string().nullable() });
const declaration = {
  content: z.object({ text: z.string() }),
  maxBytes: textBytes(4000),
  circle: ({ circle }) => circle,
};
const kind = defineKind("sample", { model: "Sample", facts });
const body = kind.field("body", declaration);

const world = createWorld();
const [gardener, baker, stranger] = await Promise.all([world.person(), world.person(), world.person()]);
const newCircle = (rules = defaultRules) =>
  world.create(managedCircle("group", crypto.randomUUID()), [holder(gardener, "owner"), holder(baker)], {
    by: gardener,
    rules,
  });
const circle = await newCircle();
const recordIn = ({ subject }) => ({ id: crypto.randomUUID(), facts: { circle: subject, amount: 90, note: null } });
const record = recordIn(circle);
const envelope = await world.seal(body, record, { text: "Two loaves" }, circle, { by: baker });
const refused = (promise) => expect(promise).rejects.toMatchObject({ code: "verification_failed" });

test("what is sealed opens, in any script, and names its author", async () => {
  const input = fc.record({
    text: fc.string({ unit: "binary", maxLength: 2000, size: "max" }),
    amount: fc.integer(),
    note: fc.option(fc.string()),
  });
  const property = fc.asyncProperty(input, async ({ text, amount, note }) => {
    const bound = { id: record.id, facts: { ...record.facts, amount, note } };
    const sealed = await world.seal(body, bound, { text }, circle, { by: baker });
    expect(await world.open(body, bound, sealed)).toEqual({ content: { text }, authorId: memberIdOf(baker.subject) });
  });
  await fc.assert(property, { seed: SEED, numRuns: 100 });
});

test("no changed byte opens as sealed", async () => {
  const bytes = fromBase64(envelope);
  const masks = fc.sample(fc.integer({ min: 1, max: 255 }), { seed: SEED, numRuns: bytes.length });
  for (const [offset, mask] of masks.entries()) {
    const altered = bytes.slice();
    altered[offset] ^= mask;
    const outcome = await world.open(body, record, toBase64(altered)).catch((error) => error);
    expect(outcome instanceof AppError || outcome.plain).toBe(true);
  }
});

test.each([
  ["record", body, { ...record, id: crypto.randomUUID() }],
  ["field", kind.field("title", declaration), record],
  ["kind", defineKind("other", { model: "Sample", facts }).field("body", declaration), record],
  ["amount", body, { ...record, facts: { ...record.facts, amount: 91 } }],
  ["type of a fact", body, { ...record, facts: { ...record.facts, amount: "90" } }],
  ["fact that was null", body, { ...record, facts: { ...record.facts, note: "" } }],
  ["circle", body, { ...record, facts: { ...record.facts, circle: managedCircle("group", crypto.randomUUID()) } }],
])("it does not open with another %s", (_, field, other) => refused(world.open(field, other, envelope)));

test("it does not open in another community", () => refused(world.open(body, record, envelope, crypto.randomUUID())));

test("a nullable fact can be added to a kind later", async () => {
  const later = defineKind("sample", { model: "Sample", facts: facts.extend({ extra: z.string().nullable() }) }).field(
    "body",
    declaration,
  );
  expect((await world.open(later, { ...record, facts: { ...record.facts, extra: null } }, envelope)).content.text).toBe(
    "Two loaves",
  );
});

test("one reader cannot speak for another", async () => {
  const parsed = parseEnvelope(fromBase64(envelope));
  const renamed = concat(encodeHeader({ ...parsed, author: gardener.id }), parsed.ciphertext, parsed.signature);
  await refused(world.open(body, record, toBase64(renamed)));

  // With the circle's key and a correct context, so that only the signature is wrong.
  const impostor = { head: { generation: { id: gardener.id } } };
  const own = createWorld(world.communityId);
  own.keep(gardener, [], world.secretOf(baker));
  own.keep(circle, [], world.secretOf(circle));
  await refused(world.open(body, record, await own.seal(body, record, { text: "x" }, circle, { by: impostor })));
});

test("someone who is no holder cannot write, even with the secret; what a leaver wrote still opens", async () => {
  await refused(world.open(body, record, await world.seal(body, record, { text: "x" }, circle, { by: stranger })));
  const left = await world.append(circle, { type: "remove", party: baker.subject }, { by: baker });
  await refused(world.open(body, record, await world.seal(body, record, { text: "x" }, left, { by: baker })));
  expect((await world.open(body, record, envelope)).content.text).toBe("Two loaves");
});

test("a field's writer and right are checked against the log", async () => {
  const quiet = await newCircle({ ...defaultRules, send: "managers" });
  const inQuiet = recordIn(quiet);
  for (const field of [
    kind.field("a", { ...declaration, right: "send" }),
    kind.field("b", { ...declaration, writer: () => gardener.subject }),
  ]) {
    const opens = async (by) =>
      world.open(field, inQuiet, await world.seal(field, inQuiet, { text: "x" }, quiet, { by }));
    await refused(opens(baker));
    expect((await opens(gardener)).content.text).toBe("x");
  }
});

test("its size shows only the multiple of 64, and 200 bytes of text take under 560", async () => {
  const size = async (length) =>
    fromBase64(await world.seal(body, record, { text: "x".repeat(length) }, circle, { by: gardener })).length;
  expect(await size(0)).toBe(await size(53));
  expect(await size(54)).toBe((await size(53)) + 64);
  expect(await size(200)).toBeLessThan(560);
});

test("content past the field's limit is refused", async () => {
  await expect(world.seal(body, record, { text: "x".repeat(30_000) }, circle, { by: baker })).rejects.toMatchObject({
    code: "too_large",
  });
});

test("arbitrary bytes and text throw only the protocol's own error", async () => {
  const framed = fc
    .tuple(fc.nat(3), fc.uint8Array({ maxLength: 400, size: "max" }))
    .map(([mode, rest]) => concat(Uint8Array.of(1, mode), rest));
  const encoded = fc.oneof(fc.string(), fc.uint8Array().map(toBase64), framed.map(toBase64));
  const property = fc.asyncProperty(encoded, async (text) => {
    const outcome = await world.open(body, record, text).catch((error) => error);
    expect(outcome instanceof AppError || outcome.plain).toBe(true);
  });
  await fc.assert(property, { seed: SEED, numRuns: 1000 });
});
