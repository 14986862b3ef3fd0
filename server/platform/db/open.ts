import type { Logger } from "pino";
import type { Settings } from "../settings/settings";
import { embeddedFolder } from "./embedded/cluster";
import { leaseCluster, type Lease } from "./embedded/lease";

/** The address of this install's database: the configured one, or the embedded one, which runs until released. */
export async function openDatabase(settings: Settings, log: Logger): Promise<Lease> {
  if (settings.databaseUrl) return { url: settings.databaseUrl, release: () => Promise.resolve() };
  return leaseCluster(embeddedFolder(settings.dataDir), log);
}
