import { setTimeout } from "node:timers/promises";
import type { Client } from "pg";
import type { Logger } from "pino";
import { messageOf } from "../../system/errors";
import { connect } from "../pool";
import { startCluster, stopCluster } from "./cluster";

export type Lease = { url: string; release(): Promise<void> };

const leaseLock = "hashtextextended('quiet-hours/embedded', 0)";
const retryMs = 1000;

/**
 * Keeps the embedded database running for as long as any process needs it. Each holds a shared lock on a connection
 * of its own: losing the connection is the cue to start the database again, and the last to let go stops it.
 */
export async function leaseCluster(folder: string, log: Logger): Promise<Lease> {
  const url = await startCluster(folder);
  const port = Number(new URL(url).port);
  let released = false;
  let holding = Promise.resolve<Client | null>(await hold());

  async function hold(): Promise<Client> {
    const client = await connect(url);
    await client.query(`SELECT pg_advisory_lock_shared(${leaseLock})`);
    client.once("end", () => {
      if (!released) holding = revive();
    });
    return client;
  }

  async function revive(): Promise<Client | null> {
    log.warn("The embedded database went away; starting it again");
    while (!released) {
      try {
        await startCluster(folder, { port });
        return await hold();
      } catch (error) {
        log.error({ cause: messageOf(error) }, "The embedded database is still away");
        await setTimeout(retryMs);
      }
    }
    return null;
  }

  async function release(): Promise<void> {
    released = true;
    const client = await holding;
    const isLast = await client
      ?.query(`SELECT pg_advisory_unlock_shared(${leaseLock})`)
      .then(() => client.query(`SELECT 1 WHERE pg_try_advisory_lock(${leaseLock})`))
      .then(({ rowCount }) => rowCount === 1)
      .catch(() => true);
    await client?.end();
    if (isLast !== false) await stopCluster(folder);
  }

  return { url, release };
}
