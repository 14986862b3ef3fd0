import * as z from "zod";
import type { AroundQuery } from "../db/client";
import { decryptRows } from "./decrypt-rows";
import { encryptArguments } from "./encrypt-arguments";
import type { MasterKey } from "./master-key";
import { readRelations, type Relations } from "./relations";

const callSchema = z.object({ __internalParams: z.object({ dataPath: z.array(z.string()) }) });

/** `session.findUnique(...).member()` is reported as a query on Session, but returns a Member. */
function modelOfResult(relations: Relations, model: string, call: unknown): string {
  const { dataPath } = callSchema.parse(call).__internalParams;
  return dataPath.reduce((current, step) => relations.get(current)?.get(step) ?? current, model);
}

/** Encrypts and decrypts the columns in `fields.ts` for every model query. Raw SQL sees the stored values. */
export const atRestExtension =
  (masterKey: MasterKey) =>
  (client: object): AroundQuery => {
    const relations = readRelations(client);
    return async (call) => {
      const encrypted = encryptArguments(masterKey, relations, call.model, call.args);
      const args = { ...call.args, ...encrypted };
      const result = await call.query(args);
      // Prisma goes on to read every property that these arguments select, and an unreadable one would throw.
      Object.assign(args, { select: undefined, include: undefined });
      decryptRows(masterKey, relations, modelOfResult(relations, call.model, call), result);
      return result;
    };
  };
