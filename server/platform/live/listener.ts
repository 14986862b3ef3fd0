import * as z from "zod";
import pg from "pg";
import type { Logger } from "pino";

export const channel = "quiet_hours_live";

/** What nodes tell each other through NOTIFY. */
export const noticeSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("event"),
    to: z.union([z.literal("everyone"), z.array(z.string())]),
    topic: z.string(),
    data: z.unknown().optional(),
  }),
  z.object({ kind: z.literal("end"), sessionIds: z.array(z.string()) }),
]);

export type Notice = z.infer<typeof noticeSchema>;

const retryMs = 500;
const answerWithinMs = 10_000;

type Handlers = {
  onPayload(payload: string): void;
  /** Runs once LISTEN is in force. If it throws, the connection is made anew. */
  onListening(): Promise<void>;
  onLost(): void;
};

/** Holds one LISTEN connection outside the pool, and remakes it for as long as it takes. Only the first try can throw. */
export async function listen(config: pg.ClientConfig, log: Logger, handlers: Handlers) {
  let current: pg.Client | null = null;
  let retry: NodeJS.Timeout | undefined;

  function drop(client: pg.Client, error?: unknown) {
    if (client !== current) return;
    current = null;
    log.debug({ err: error }, "no connection for live updates");
    handlers.onLost();
    void client.end();
    retry = setTimeout(() => void connect().catch(() => undefined), retryMs);
  }

  async function connect() {
    const client = new pg.Client({
      ...config,
      // The pool hides its password from spreading.
      password: config.password,
      connectionTimeoutMillis: answerWithinMs,
      query_timeout: answerWithinMs,
    });
    current = client;
    client.on("error", (error) => drop(client, error));
    client.on("end", () => drop(client));
    client.on("notification", ({ payload }) => handlers.onPayload(payload ?? ""));
    try {
      await client.connect();
      await client.query(`LISTEN ${channel}`);
      await handlers.onListening();
      if (client !== current) handlers.onLost();
    } catch (error) {
      drop(client, error);
      throw error;
    }
  }

  async function close() {
    const client = current;
    current = null;
    clearTimeout(retry);
    await client?.end();
  }

  await connect().catch(async (error: unknown) => {
    await close();
    throw error;
  });

  return {
    close,
    /** A connection that the network dropped without a word looks just like a quiet one, until it is asked. */
    async check() {
      const client = current;
      await client?.query("SELECT 1").catch((error: unknown) => drop(client, error));
    },
  };
}
