import { isDeepStrictEqual } from "node:util";
import type { JsonSchema } from "@/scripts/reference/procedures";

const floors = ["minimum", "exclusiveMinimum", "minLength", "minItems"] as const;
const ceilings = ["maximum", "exclusiveMaximum", "maxLength", "maxItems"] as const;
/** Whether one of these admits all that another does cannot be told, so any change counts. */
const opaque = ["pattern", "format", "multipleOf", "$ref", "$defs", "not"] as const;

/** As a schema, `true` admits everything, and `false` nothing. */
type Part = JsonSchema | boolean | undefined;

const choicesOf = (schema: JsonSchema): JsonSchema[] | undefined =>
  schema.anyOf ??
  schema.oneOf ??
  (Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : undefined);
const valuesOf = (schema: JsonSchema) => schema.enum ?? ("const" in schema ? [schema.const] : undefined);

function ownFaults(before: JsonSchema, now: JsonSchema): string[] {
  const widened = before.type === "integer" && now.type === "number";
  if (now.type && now.type !== before.type && !widened) return [`is now of type ${now.type}`];
  const [had, has] = [valuesOf(before), valuesOf(now)];
  return [
    ...floors
      .filter((key) => Number(now[key] ?? -Infinity) > Number(before[key] ?? -Infinity))
      .map((key) => `${key} rose`),
    ...ceilings
      .filter((key) => Number(now[key] ?? Infinity) < Number(before[key] ?? Infinity))
      .map((key) => `${key} fell`),
    ...opaque.filter((key) => now[key] && !isDeepStrictEqual(now[key], before[key])).map((key) => `${key} changed`),
    ...(has && !had?.every((value) => has.includes(value)) ? ["takes fewer values"] : []),
    ...(now.required ?? []).filter((name) => !before.required?.includes(name)).map((name) => `now needs ${name}`),
  ];
}

/** Each way in which `now` refuses or ignores an input that `before` took. */
export function findNarrowings(before: Part = true, now: Part = true, at = "input"): string[] {
  if (before === false || now === true) return [];
  if (now === false) return [`${at} is now refused`];
  if (before === true) return findNarrowings({}, now, at);

  const [had, has] = [choicesOf(before), choicesOf(now)];
  if (had) return had.flatMap((choice) => findNarrowings(choice, now, at));
  if (now.allOf) return now.allOf.flatMap((part) => findNarrowings(before, part, at));
  const attempts =
    has?.map((choice) => findNarrowings(before, choice, at)) ??
    before.allOf?.map((part) => findNarrowings(part, now, at));
  if (attempts) return attempts.sort((a, b) => a.length - b.length)[0] ?? [];

  return [
    ...ownFaults(before, now).map((fault) => `${at} ${fault}`),
    ...Object.entries(before.properties ?? {}).flatMap(([name, field]) =>
      now.properties?.[name] ? findNarrowings(field, now.properties[name], `${at}.${name}`) : [`${at}.${name} is gone`],
    ),
    ...(now.prefixItems ?? []).flatMap((item, index) =>
      findNarrowings(before.prefixItems?.[index], item, `${at}.${index}`),
    ),
    ...findNarrowings(before.items as Part, now.items as Part, `${at}[]`),
    ...findNarrowings(before.propertyNames, now.propertyNames, `${at}'s keys`),
    ...findNarrowings(before.additionalProperties, now.additionalProperties, `${at}.*`),
  ];
}
