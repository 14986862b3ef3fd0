import pg from "pg";
import { messageOf, OperatorError } from "../system/errors";

/** How long work may queue for a connection before it fails. */
export const connectionWaitMs = 30_000;

const oldestMajorVersion = 15;

/** A broken connection fails its own query. Without a listener it would end the process as well. */
const ignore = () => undefined;

export function createPool(connectionString: string, size: number): pg.Pool {
  const pool = new pg.Pool({
    connectionString,
    max: size,
    connectionTimeoutMillis: connectionWaitMs,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    application_name: "quiet-hours",
    // Prisma's adapter sends and reads times as if the session were in UTC.
    options: "-c TimeZone=UTC",
  });
  pool.on("error", ignore);
  pool.on("connect", (client) => client.on("error", ignore));
  return pool;
}

/** One connection outside any pool, for work that holds a lock or a snapshot. */
export async function connect(connectionString: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 10_000, application_name: "quiet-hours" });
  client.on("error", ignore);
  await client.connect();
  return client;
}

/** @throws OperatorError if the database cannot be reached or is too old. */
export async function withConnection<Result>(url: string, work: (client: pg.Client) => Promise<Result>) {
  const client = await connect(url).catch((error: unknown) => {
    throw new OperatorError(`Cannot connect to the database: ${messageOf(error)}.`);
  });
  try {
    const { rows } = await client.query<{ major: number }>(
      "SELECT current_setting('server_version_num')::int / 10000 AS major",
    );
    const major = rows[0]?.major ?? 0;
    if (major < oldestMajorVersion) {
      throw new OperatorError(`The database is PostgreSQL ${major}. Quiet Hours needs ${oldestMajorVersion} or later.`);
    }
    return await work(client);
  } finally {
    await client.end();
  }
}
