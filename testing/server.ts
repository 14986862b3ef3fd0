import { issueSetUpLink } from "@/server/core/auth/set-up";
import type { Feature } from "@/server/core/context/feature";
import { serve } from "@/server/core/start-up/serve";
import { createServices, systemContext } from "@/server/core/start-up/services";
import { features } from "@/server/features";
import { createLog } from "@/server/platform/monitoring/log";
import { readSettings, type Environment } from "@/server/platform/settings/settings";
import { findFreePort } from "@/server/platform/system/ports";
import { appRouter } from "@/server/router";
import { createTestDatabase, temporaryPath } from "./database";
import { generousRateLimits } from "./generous-limits";
import { membersOf } from "./members";

/**
 * A real HTTP server, without pages, on a fresh database.
 * @param overrides Environment variables. `RATE_LIMITS` changes the limits that it names; the rest stay generous.
 * @param ownFeatures A test's own, beside the product's.
 */
export async function startTestServer(overrides: Environment = {}, ownFeatures: Feature[] = []) {
  const port = overrides.PORT ?? String(await findFreePort());
  const baseUrl = `http://127.0.0.1:${port}`;
  const environment: Environment = {
    PORT: port,
    PUBLIC_URL: baseUrl,
    DATA_DIR: temporaryPath(),
    DATABASE_URL: overrides.DATABASE_URL ?? (await createTestDatabase()),
    LOG_FORMAT: "json",
    ...overrides,
    RATE_LIMITS: [generousRateLimits, overrides.RATE_LIMITS].filter(Boolean).join(","),
  };
  const logLines: string[] = [];
  const write = (line: string) => {
    logLines.push(line);
    if (process.env.TEST_LOG || /"level":(50|60|"error"|"fatal")/.test(line)) process.stderr.write(line);
  };

  async function start() {
    const settings = readSettings(environment);
    const services = await createServices({ features: [...features, ...ownFeatures], router: appRouter }, settings, {
      log: createLog(settings, { write }),
    });
    try {
      return { services, http: await serve(services, {}) };
    } catch (error) {
      await services.close();
      throw error;
    }
  }

  let node = await start();
  let running = true;

  async function stop() {
    if (!running) return;
    running = false;
    await node.http.close();
    await node.services.close();
  }

  const members = membersOf({
    baseUrl,
    setUpLink: () => issueSetUpLink(systemContext(node.services)),
    query: (sql, values) => node.services.pool.query(sql, values),
  });

  return {
    ...members,
    baseUrl,
    environment,
    logLines,
    get services() {
      return node.services;
    },
    get db() {
      return node.services.db;
    },
    get ctx() {
      return systemContext(node.services);
    },
    /** Keeps the port and the data for `restart`, and leaves members' sessions open. */
    stop,
    async restart(changes: Environment = {}) {
      await stop();
      Object.assign(environment, changes);
      node = await start();
      running = true;
    },
    /** Another node on the same database, secrets and files. */
    addNode: (changes: Environment = {}) =>
      startTestServer({
        ...overrides,
        DATA_DIR: environment.DATA_DIR,
        DATABASE_URL: environment.DATABASE_URL,
        ...changes,
      }),
    async close() {
      members.closeSessions();
      await stop();
    },
  };
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;
