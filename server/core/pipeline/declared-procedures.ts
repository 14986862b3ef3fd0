import * as z from "zod";
import { appRouter } from "@/server/router";
import type { ProcedureMeta } from "../access/procedures";

/** tRPC types its flat table of procedures as a tree, and their meta as unknown. */
const tableSchema = z.record(
  z.string(),
  z.custom<{ _def: { type: "query" | "mutation" | "subscription"; meta?: ProcedureMeta; inputs: unknown[] } }>(),
);

/** Every procedure of the API, with what it declares. */
export function declaredProcedures() {
  return Object.entries(tableSchema.parse(appRouter._def.procedures)).map(([path, { _def }]) => ({
    path,
    type: _def.type,
    inputs: _def.inputs,
    ..._def.meta,
  }));
}
