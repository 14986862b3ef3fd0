import * as z from "zod";

/** By model and field: the model that a relation leads to, or null for a column. */
export type Relations = Map<string, Map<string, string | null>>;

const fieldSchema = z.object({ name: z.string(), kind: z.string(), type: z.string() });
const dataModelSchema = z.object({ models: z.record(z.string(), z.object({ fields: z.array(fieldSchema) })) });

/** Prisma has no public way to ask. Should a release move this property, the server refuses to start. */
export function readRelations(client: object): Relations {
  const { models } = dataModelSchema.parse(Reflect.get(client, "_runtimeDataModel"));
  return new Map(
    Object.entries(models).map(([model, { fields }]) => [
      model,
      new Map(fields.map(({ name, kind, type }) => [name, kind === "object" ? type : null])),
    ]),
  );
}

/** Arguments and rows, as opposed to the dates, bytes and decimals inside them. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
