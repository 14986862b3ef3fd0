/**
 * Queries whose tables and columns the compiler checks against the Prisma schema. Kysely only writes the SQL. Prisma runs
 * it, so it takes part in our transactions. Like any raw SQL, it sees columns that are encrypted at rest as they are stored.
 */
import { createQueryId, type Expression, expressionBuilder, PostgresQueryCompiler, sql } from "kysely";
import type { Transaction } from "./client";
import { Prisma } from "./generated/client";

export type Tables = { [Model in Prisma.ModelName]: Prisma.TypeMap["model"][Model]["payload"]["scalars"] };

/** Where a typed query starts: `query.selectFrom("Member")`. */
export const query = expressionBuilder<Tables, never>();

/** For a condition on rows that the surrounding query has under these aliases. */
export const within = <Aliases>() => expressionBuilder<Aliases, keyof Aliases>();

/** For `column = anyOf(subquery)`. Unlike with `IN`, the subquery runs first and an index on the column does the rest. */
export const anyOf = <Value>(rows: Expression<Record<string, Value>>) => sql<Value>`ANY(ARRAY${rows})`;

const parameterMark = "\0";

class Compiler extends PostgresQueryCompiler {
  protected override getCurrentParameterPlaceholder = () => parameterMark;
}

/** To use a typed query or condition inside raw SQL. A query comes in parentheses. */
export function toSql(expression: Expression<unknown>): Prisma.Sql {
  const compiled = new Compiler().compileQuery(sql`${expression}`.toOperationNode(), createQueryId());
  return new Prisma.Sql(compiled.sql.split(parameterMark), compiled.parameters);
}

export const rowsOf = <Row>(tx: Transaction, rows: Expression<Row>) => tx.$queryRaw<Row[]>(toSql(rows));
