/** Bounds what each connection holds. Statements beyond these run unprepared. */
const mostNames = 300;

/** Prisma writes a parameter for each item of a list, so such a statement has a text for every length. */
const parameterList = /\$\d+,\$\d+\)/;

const names = new Map<string, string>();

/**
 * A named statement is parsed once a connection, and its plan is kept. Planning takes PostgreSQL several times as long as
 * running does for most of our queries. The empty name leaves a statement unprepared.
 */
export function statementName({ sql }: { sql: string }): string {
  if (!names.has(sql) && names.size < mostNames && !parameterList.test(sql)) names.set(sql, `statement ${names.size}`);
  return names.get(sql) ?? "";
}
