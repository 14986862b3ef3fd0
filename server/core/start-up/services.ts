import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import { atRestExtension } from "@/server/platform/at-rest/extension";
import { loadMasterKey } from "@/server/platform/at-rest/master-key";
import { createDatabase } from "@/server/platform/db/client";
import { migrate } from "@/server/platform/db/migrations";
import { openDatabase } from "@/server/platform/db/open";
import { createPool, withConnection } from "@/server/platform/db/pool";
import { createJobs } from "@/server/platform/jobs/jobs";
import { createHub } from "@/server/platform/live/hub";
import { createLog } from "@/server/platform/monitoring/log";
import { createMetrics } from "@/server/platform/monitoring/metrics";
import { createRateLimiter } from "@/server/platform/rate-limits/limiter";
import type { Settings } from "@/server/platform/settings/settings";
import { establishIdentity } from "../community/identity";
import type { App, Context, Services } from "../context/context";
import { findLiveSessions } from "../credentials/sessions";
import { createLogCache } from "../keyrings/logs";
import { countFailures } from "../sealed/failures";

export type OpenServices = Services & { close(): Promise<void> };

export type ServicesOptions = {
  log?: Logger;
  /** Marks the community as the demo, if the database is new. */
  demo?: boolean;
};

/** Reaches the database, starting the embedded one if need be, and migrates it. Runs no jobs and opens no port. */
export async function createServices(
  app: App,
  settings: Settings,
  { log = createLog(settings), demo = false }: ServicesOptions = {},
): Promise<OpenServices> {
  const closers: (() => unknown)[] = [];
  async function close(): Promise<void> {
    for (const closer of closers.splice(0).reverse()) {
      try {
        await closer();
      } catch (error) {
        log.error({ err: error }, "A service did not close cleanly");
      }
    }
  }

  try {
    const database = await openDatabase(settings, log);
    closers.push(() => database.release());
    const { communityId, secrets } = await withConnection(database.url, async (client) => {
      const migrations = await migrate(client);
      if (migrations.length > 0) log.info({ migrations }, "Migrated the database");
      return establishIdentity(client, settings, { demo });
    });
    const pool = createPool(database.url, settings.databasePoolSize);
    closers.push(() => pool.end());
    const masterKey = await loadMasterKey({ settings, pool });
    const db = createDatabase(pool, atRestExtension(masterKey));
    closers.push(() => db.$disconnect());
    const hub = await createHub({ pool, log, findSessions: (ids) => findLiveSessions(db, ids) });
    closers.push(() => hub.close());
    const jobs = await createJobs({ pool, log, jobs: app.features.flatMap((feature) => feature.jobs ?? []) });
    closers.push(() => jobs.stop());
    const rateLimiter = createRateLimiter({ settings, secrets, pool });
    const metrics = createMetrics({ pool, hub, jobs, countOpenFailures: () => countFailures(db) });
    return {
      ...app,
      settings,
      secrets,
      communityId,
      db,
      pool,
      log,
      masterKey,
      jobs,
      hub,
      rateLimiter,
      metrics,
      verifiedLogs: createLogCache(),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The context of a job or a command, which has no viewer and no address. */
export function systemContext(services: Services): Context {
  const id = randomUUID();
  return {
    ...services,
    request: { id, address: null, agent: null },
    log: services.log.child({ requestId: id }),
    viewer: null,
  };
}
