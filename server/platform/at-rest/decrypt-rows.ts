import { AppError } from "@/protocol/errors";
import { isAtRest } from "./fields";
import type { KeySet } from "./key-set";
import type { MasterKey } from "./master-key";
import { isPlainObject, type Relations } from "./relations";
import { decryptValue } from "./stored-value";

/**
 * Decrypts a query's result in place. A value that cannot be had becomes a property that throws when it is read: the
 * rest of the row stays usable, and nobody can take the value for text or for null.
 */
export function decryptRows(masterKey: MasterKey, relations: Relations, topModel: string, result: unknown): void {
  let keys: KeySet | null | undefined;

  function decryptField(row: Record<string, unknown>, model: string, field: string, stored: string): void {
    if (keys === undefined) keys = masterKey.keys();
    const text = keys && decryptValue(keys, { model, field }, stored);
    if (text !== null) {
      row[field] = text;
      return;
    }
    Object.defineProperty(row, field, {
      get() {
        throw keys ? new Error(`${model}.${field} does not decrypt`) : new AppError("server_locked");
      },
    });
  }

  function visit(model: string, node: unknown): void {
    if (Array.isArray(node)) for (const row of node) visit(model, row);
    if (!isPlainObject(node)) return;
    for (const [field, value] of Object.entries(node)) {
      const related = relations.get(model)?.get(field);
      if (related) visit(related, value);
      else if (typeof value === "string" && isAtRest({ model, field })) decryptField(node, model, field, value);
    }
  }

  visit(topModel, result);
}
