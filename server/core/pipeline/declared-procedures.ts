import type { AnyTRPCRouter } from "@trpc/server";
import * as z from "zod";
import type { ProcedureMeta } from "../access/procedures";

/** tRPC types its flat table of procedures as a tree, and their meta as unknown. */
const tableSchema = z.record(
  z.string(),
  z.custom<{ _def: { type: "query" | "mutation" | "subscription"; meta?: ProcedureMeta; inputs: unknown[] } }>(),
);

/** Every procedure of the API, with what it declares. */
export function declaredProcedures(router: AnyTRPCRouter) {
  return Object.entries(tableSchema.parse(router._def.procedures)).map(([path, { _def }]) => ({
    path,
    type: _def.type,
    inputs: _def.inputs,
    ..._def.meta,
  }));
}
