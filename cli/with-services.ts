import { findIdentity } from "@/server/core/community/identity";
import type { Context } from "@/server/core/context/context";
import { systemContext } from "@/server/core/start-up/services";
import { openServices } from "@/server/main";
import { clusterExists, embeddedFolder } from "@/server/platform/db/embedded/cluster";
import { withConnection } from "@/server/platform/db/pool";
import { createLog } from "@/server/platform/monitoring/log";
import { readSettings, type Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";
import { demoSettings } from "./demo/database";

/** Standard output is for a command's result. */
export const createCommandLog = (settings: Settings) =>
  createLog({ ...settings, logLevel: settings.logLevel === "info" ? "warn" : settings.logLevel }, process.stderr);

/** The settings of the community that a command is meant for: the real one or, if there is only that, the demo. */
async function findInstall(): Promise<Settings> {
  const settings = readSettings(process.env);
  const demo = demoSettings(settings);
  if (settings.databaseUrl) {
    const identity = await withConnection(settings.databaseUrl, findIdentity);
    if (!identity) throw new OperatorError("The database holds no community yet. Run quiet-hours start first.");
    return identity.demo && !identity.restored ? demo : settings;
  }
  if (clusterExists(embeddedFolder(settings.dataDir))) return settings;
  if (!clusterExists(embeddedFolder(demo.dataDir))) {
    throw new OperatorError(
      `There is no community in ${settings.dataDir}. Set DATA_DIR, or run quiet-hours start first.`,
    );
  }
  console.error(`Using the demo, as ${settings.dataDir} holds no other community.`);
  return demo;
}

/** Runs a command's work beside a live server, or with the embedded database started for the while. */
export async function withServices<Result>(work: (ctx: Context) => Promise<Result>): Promise<Result> {
  const settings = await findInstall();
  const services = await openServices(settings, { log: createCommandLog(settings) });
  try {
    return await work(systemContext(services));
  } finally {
    await services.close();
  }
}
