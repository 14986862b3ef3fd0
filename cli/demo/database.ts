import { rm } from "node:fs/promises";
import path from "node:path";
import type { Client } from "pg";
import { findIdentity } from "@/server/core/community/identity";
import type { Services } from "@/server/core/context/context";
import { openDatabase } from "@/server/platform/db/open";
import { withConnection } from "@/server/platform/db/pool";
import { createLog } from "@/server/platform/monitoring/log";
import type { Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";

/** The demo has a folder of its own, and with it its own secrets, files and embedded database. */
export function demoSettings(settings: Settings): Settings {
  const apart = { ...settings, dataDir: path.join(settings.dataDir, "demo") };
  return settings.databaseUrl ? apart : { ...apart, s3Bucket: undefined };
}

async function discardUnfinished(client: Client, settings: Settings): Promise<void> {
  console.error("The demo was interrupted while it was being made. Starting it afresh…");
  await rm(path.join(settings.dataDir, "files"), { recursive: true, force: true });
  await client.query("DROP SCHEMA IF EXISTS pgboss CASCADE; DROP SCHEMA public CASCADE; CREATE SCHEMA public");
}

/**
 * Runs `serve` on a database that is empty or holds the finished demo, and hands it the step that seeds an empty one.
 * @throws OperatorError if the database holds a real community.
 */
export async function withDemoDatabase(
  settings: Settings,
  serve: (seedIfEmpty: (services: Services) => Promise<void>) => Promise<void>,
): Promise<void> {
  const database = await openDatabase(settings, createLog(settings));
  try {
    await withConnection(database.url, async (client) => {
      // Another node must not take a demo that is being seeded for an abandoned one.
      await client.query("SELECT pg_advisory_lock(hashtextextended('quiet-hours/demo', 0))");
      const identity = await findIdentity(client);
      if (identity && !identity.demo) {
        throw new OperatorError(
          "This database holds a real community. Unset DATABASE_URL to run the demo apart from it.",
        );
      }
      const seeded = identity && (await client.query(`SELECT 1 FROM "DemoSeed"`)).rowCount === 1;
      if (identity && !seeded) await discardUnfinished(client, settings);
      await serve(async (services) => {
        if (!seeded) {
          console.error("Making the demo community…");
          const { seedDemo } = await import("./seed");
          await seedDemo(services);
          await services.db.demoSeed.create({ data: {} });
        }
        await client.end();
      });
    });
  } finally {
    await database.release();
  }
}
