import type { Pool, PoolClient } from "pg";
import * as z from "zod";

const statementSchema = z.object({ text: z.string(), values: z.array(z.unknown()).default([]) });

export type Statement = z.infer<typeof statementSchema>;

/** What this process sends through the pool while `work` runs, in order. */
export async function recordStatements(pool: Pool, work: () => Promise<unknown>): Promise<Statement[]> {
  const statements: Statement[] = [];
  const watched = new Set<PoolClient>();
  function watch(client: PoolClient) {
    if (watched.has(client)) return;
    watched.add(client);
    client.query = new Proxy(client.query, {
      apply(query, self, args) {
        const [first, values] = args;
        const given = typeof first === "string" ? { text: first, values: Array.isArray(values) ? values : [] } : first;
        statements.push(statementSchema.parse(given));
        return Reflect.apply(query, self, args);
      },
    });
  }
  pool.on("acquire", watch);
  try {
    await work();
    return statements;
  } finally {
    pool.off("acquire", watch);
    for (const client of watched) Reflect.deleteProperty(client, "query");
  }
}
