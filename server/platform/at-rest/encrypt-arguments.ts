import { AppError } from "@/protocol/errors";
import { isAtRest, isDroppedWhileLocked, type AtRestField } from "./fields";
import type { MasterKey } from "./master-key";
import { isPlainObject, type Relations } from "./relations";
import { encryptValue } from "./stored-value";

type Use = "write" | "select" | "compare";

const keywords = (use: Use, names: string) => names.split(" ").map((name): [string, Use] => [name, use]);

/** Prisma's words that decide what the field names beneath them mean. */
const useByKeyword = new Map([
  ...keywords("write", "data create update"),
  ...keywords("select", "select include omit"),
  ...keywords("compare", "where orderBy cursor having by distinct _min _max connect disconnect set delete deleteMany"),
]);

const isNullTest = (value: unknown): boolean =>
  value === null ||
  value === undefined ||
  (isPlainObject(value) &&
    Object.entries(value).every(([key, inner]) => /^(not|equals)$/.test(key) && isNullTest(inner)));

function refuseComparison({ model, field }: AtRestField): never {
  throw new Error(`${model}.${field} is encrypted at rest, so a query can only ask whether it is null`);
}

/**
 * A copy of a query's arguments with every at-rest value encrypted, however deep among relations it lies.
 * @throws AppError `server_locked` for such a value while locked; Error for a filter or an order on ciphertext.
 */
export function encryptArguments(masterKey: MasterKey, relations: Relations, topModel: string, args: object) {
  function write(target: AtRestField, value: unknown): unknown {
    if (value === undefined) return value;
    if (isPlainObject(value)) return { set: write(target, value.set) };
    const keys = masterKey.keys();
    if (!keys && isDroppedWhileLocked(target)) return null;
    if (value === null) return value;
    if (!keys) throw new AppError("server_locked");
    if (typeof value !== "string") throw new Error(`${target.model}.${target.field} takes only text`);
    return encryptValue(keys, target, value);
  }

  function visitEntry(model: string, use: Use, key: string, value: unknown): unknown {
    const keywordUse = useByKeyword.get(key);
    if (keywordUse) return visit(model, keywordUse, value);
    const target = { model, field: key };
    if (isAtRest(target)) {
      if (use === "write") return write(target, value);
      return use === "select" || isNullTest(value) ? value : refuseComparison(target);
    }
    const related = relations.get(model)?.get(key);
    return related === null ? value : visit(related ?? model, use, value);
  }

  function visit(model: string, use: Use, node: unknown): unknown {
    if (Array.isArray(node)) return node.map((item) => visit(model, use, item));
    if (typeof node === "string" && isAtRest({ model, field: node })) refuseComparison({ model, field: node });
    return isPlainObject(node) ? visitObject(model, use, node) : node;
  }

  function visitObject(model: string, use: Use, node: object) {
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, visitEntry(model, use, key, value)]));
  }

  return visitObject(topModel, "compare", args);
}
