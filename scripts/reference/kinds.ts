/** The registry as rows of text. Circles and writers are functions, so each is called with the facts' names for values. */
import * as z from "zod";
import type { Facts, SealedField } from "@/protocol/sealed/field";
import { kinds } from "@/protocol/sealed/registry";

const code = (text: string) => `\`${text}\``;

function shapeOf(schema: z.ZodType): [string, unknown][] {
  if (!(schema instanceof z.ZodObject)) throw new Error("A kind's facts and a field's content are objects.");
  return Object.entries(schema.shape);
}

function describeFact(name: string, schema: unknown): string {
  if (schema instanceof z.ZodNullable) return `${describeFact(name, schema.unwrap())} (or null)`;
  return schema instanceof z.ZodNumber ? `${code(name)} (integer)` : code(name);
}

/** What a rule gives, and then the values of a fact for which it gives something else. */
function describeRule(field: SealedField, rule: (facts: Facts) => string): string {
  const names = Object.fromEntries(field.factNames.map((name) => [name, `<${name}>`]));
  const usual = rule(names);
  const exceptions = shapeOf(field.facts).flatMap(([name, schema]) =>
    (schema instanceof z.ZodEnum ? schema.options : []).flatMap((value) => {
      const result = rule({ ...names, [name]: value });
      return result === usual ? [] : [`${code(result)} if ${code(name)} is ${code(String(value))}`];
    }),
  );
  return [code(usual), ...exceptions].join("; ");
}

export const kindRows = () =>
  kinds.map(({ name, model, fields: [field] }) => {
    const schemas = new Map(field && shapeOf(field.facts));
    const facts = field?.factNames.map((fact) => describeFact(fact, schemas.get(fact))) ?? [];
    return [code(name), code(model), facts.join(", ")];
  });

export const fieldRows = () =>
  kinds
    .flatMap((kind) => kind.fields)
    .map((field) => [
      code(field.kind),
      code(field.name),
      describeRule(field, (facts) => field.circle(facts)),
      field.writer ? describeRule(field, (facts) => field.writer?.(facts) ?? "") : "Any holder",
      field.right ? code(field.right) : "",
      shapeOf(field.content)
        .map(([name, schema]) => code(schema instanceof z.ZodOptional ? `${name}?` : name))
        .join(", "),
    ]);
