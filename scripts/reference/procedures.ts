import * as z from "zod";
import { declaredProcedures } from "@/server/core/pipeline/declared-procedures";
import { appRouter } from "@/server/router";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

function toJsonSchema(input: unknown): JsonSchema {
  if (!(input instanceof z.ZodType)) throw new Error("A procedure's input is not a Zod schema.");
  const { $schema: _dialect, ...schema } = z.toJSONSchema(input, { io: "input", unrepresentable: "any" });
  return schema;
}

/** A procedure with several inputs takes one object with the fields of them all. */
function merge(a: JsonSchema, b: JsonSchema): JsonSchema {
  if (a.type !== "object" || b.type !== "object") return { allOf: [a, b] };
  const required = [...new Set([...(a.required ?? []), ...(b.required ?? [])])];
  return { ...a, ...b, properties: { ...a.properties, ...b.properties }, required };
}

/** Every procedure, in order of path, with its input as JSON Schema, or null if it takes none. */
export function describeProcedures() {
  return declaredProcedures(appRouter)
    .map(({ inputs, ...declared }) => ({
      ...declared,
      input: inputs.length > 0 ? inputs.map(toJsonSchema).reduce(merge) : null,
    }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}
