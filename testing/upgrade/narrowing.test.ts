import { expect, test } from "vitest";
import * as z from "zod";
import { findNarrowings } from "./narrowing";

const compare = (before, now) =>
  findNarrowings(...[before, now].map((schema) => z.toJSONSchema(schema, { io: "input" })));
const text = z.string().max(10);
const tagged = (...tags) =>
  z.discriminatedUnion(
    "tag",
    tags.map((tag) => z.object({ tag: z.literal(tag), text })),
  );

test.each([
  ["a lower limit", text, z.string().max(9), "input maxLength fell"],
  ["a new floor", z.number(), z.number().min(0), "input minimum rose"],
  ["whole numbers only", z.number(), z.int(), "input is now of type integer"],
  ["a new pattern", text, text.regex(/^a/), "input pattern changed"],
  ["a lost value", z.enum(["a", "b"]), z.enum(["a"]), "input takes fewer values"],
  ["no more null", text.nullable(), text, "input is now of type string"],
  ["a lost variant", tagged("a", "b", "c"), tagged("a", "b"), "input.tag takes fewer values"],
  ["a new required field", z.object({}), z.object({ text }), "input now needs text"],
  ["a lost field", z.object({ text }), z.object({}), "input.text is gone"],
  [
    "a limit deep inside",
    z.object({ all: z.array(z.string()) }),
    z.object({ all: z.array(text) }),
    "input.all[] maxLength fell",
  ],
  ["a record's values", z.record(text, z.string()), z.record(text, text), "input.* maxLength fell"],
])("finds %s", (_name, before, now, fault) => {
  expect(compare(before, now)).toEqual([fault]);
  expect(compare(now, now)).toEqual([]);
});

test.each([
  ["a higher limit", text, z.string().max(11)],
  ["null as well", text, text.nullable()],
  ["a new variant", tagged("a", "b"), tagged("c", "b", "a")],
  ["a new optional field", z.object({}), z.object({ text: text.optional() })],
  ["a field that gains a default", z.object({ text }), z.object({ text: text.default("") })],
])("accepts %s", (_name, before, now) => expect(compare(before, now)).toEqual([]));
