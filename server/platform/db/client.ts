import { setTimeout } from "node:timers/promises";
import { PrismaPg } from "@prisma/adapter-pg";
import type { Pool } from "pg";
import { PrismaClient } from "./generated/client";
import { connectionWaitMs } from "./pool";

const transactionTimeoutMs = 60_000;
const mostAttempts = 6;

/** Stands around every model query, and calls `query` to run it. */
export type AroundQuery = (call: {
  model: string;
  args: object;
  query(args: object): Promise<unknown>;
}) => Promise<unknown>;

export function createDatabase(pool: Pool, around: (client: object) => AroundQuery) {
  const client = new PrismaClient({
    adapter: new PrismaPg(pool, { statementNameGenerator: statementName }),
    // The longer formats quote a query's arguments, which would carry personal data into the log.
    errorFormat: "minimal",
  });
  return client.$extends({ query: { $allModels: { $allOperations: around(client) } } });
}

export type Database = ReturnType<typeof createDatabase>;

/** A Database is usable as a Transaction, each statement then standing alone. */
export type Transaction = Omit<Database, "$connect" | "$disconnect" | "$extends" | "$on" | "$transaction" | "$use">;

type Condition = (tx: Transaction) => Promise<void>;

const conditions = new WeakMap<Database, Condition[]>();

/** The same database, on which `transact` first runs `condition` in every transaction. It refuses by throwing. */
export function onCondition(db: Database, condition: Condition): Database {
  const handle = new Proxy(db, {});
  conditions.set(handle, [...(conditions.get(db) ?? []), condition]);
  return handle;
}

type TransactionOptions = { isolationLevel?: "RepeatableRead" | "Serializable"; timeoutMs?: number };

/** Runs `work` again after a deadlock or a serialisation failure, so it must have no effect outside `tx`. */
export async function transact<Result>(
  db: Database,
  work: (tx: Transaction) => Promise<Result>,
  { isolationLevel, timeoutMs = transactionTimeoutMs }: TransactionOptions = {},
): Promise<Result> {
  async function checkedWork(tx: Transaction) {
    for (const condition of conditions.get(db) ?? []) await condition(tx);
    return work(tx);
  }
  for (let attempt = 1; ; attempt++) {
    try {
      return await db.$transaction(checkedWork, { isolationLevel, maxWait: connectionWaitMs, timeout: timeoutMs });
    } catch (error) {
      if (attempt === mostAttempts || !lostRace(error)) throw error;
      await setTimeout(Math.random() * 10 * 2 ** attempt);
    }
  }
}

const raceCodes: unknown[] = ["P2034", "40001", "40P01"];

/** Prisma nests PostgreSQL's code at a different depth for a model query, a raw query and a commit. */
function lostRace(error: unknown): boolean {
  if (typeof error !== "object" || error === null) return false;
  const field = (name: string): unknown => Reflect.get(error, name);
  return (
    ["code", "originalCode"].some((name) => raceCodes.includes(field(name))) ||
    ["meta", "driverAdapterError", "cause"].some((name) => lostRace(field(name)))
  );
}

/** Bounds what each connection holds. Statements beyond these run unprepared. */
const mostNames = 300;

/** Prisma writes a parameter for each item of a list, so such a statement has a text for every length. */
const parameterList = /\$\d+,\$\d+\)/;

const names = new Map<string, string>();

/**
 * A named statement is parsed once a connection, and its plan is kept. Planning takes PostgreSQL several times as long as
 * running does for most of our queries. The empty name leaves a statement unprepared.
 */
function statementName({ sql }: { sql: string }): string {
  if (!names.has(sql) && names.size < mostNames && !parameterList.test(sql)) names.set(sql, `statement ${names.size}`);
  return names.get(sql) ?? "";
}
