import { Command, Option } from "commander";
import { issueSetUpLink } from "@/server/core/auth/set-up";
import { readCommunity } from "@/server/core/community/community";
import type { Services } from "@/server/core/context/context";
import { systemContext } from "@/server/core/start-up/services";
import { checkPort, runServer, whenToldToStop } from "@/server/main";
import { readSettings, type Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";
import { demoSettings, withDemoDatabase } from "../demo/database";
import { demoEmails, demoPassword } from "../demo/members";

export const startCommand = new Command("start")
  .description("Serve the community")
  .option("--demo", "serve a demo community, kept apart from the real one")
  .addOption(new Option("--dev", "compile pages on demand, in a checkout").hideHelp())
  .action(async ({ demo = false, dev = false }: { demo?: boolean; dev?: boolean }) => {
    const settings = readSettings(process.env);
    await checkPort(settings);
    const stop = whenToldToStop();
    console.error("Starting the database and the server…");
    await (demo ? serveDemo(demoSettings(settings), stop, dev) : serveCommunity(settings, stop, dev));
  });

function announce(settings: Settings, ...notes: string[]): void {
  console.log(["", `Quiet Hours is ready at ${settings.publicUrl}`, ...notes, ""].join("\n"));
}

async function serveCommunity(settings: Settings, stop: Promise<void>, dev: boolean): Promise<void> {
  const notes: string[] = [];
  async function prepare(services: Services): Promise<void> {
    const { demo, restoredAt } = await readCommunity(services.db);
    if (demo && !restoredAt) throw new OperatorError("This database holds the demo. Add --demo, or use an empty one.");
    if (demo) notes.push("This is a restored demo, whose passwords are public.");
    if (services.masterKey.locked) notes.push("Personal data is locked until you run: quiet-hours unlock");
    const link = await issueSetUpLink(systemContext(services));
    if (link) notes.push("Open this one-time link to name your community and become its first admin:", link);
  }
  await runServer(settings, stop, { dev, demo: false, prepare, onReady: () => announce(settings, ...notes) });
}

function serveDemo(settings: Settings, stop: Promise<void>, dev: boolean): Promise<void> {
  const onReady = () => announce(settings, `Sign in as ${demoEmails.join(", ")}`, `Password: ${demoPassword}`);
  return withDemoDatabase(settings, (prepare) => runServer(settings, stop, { dev, demo: true, prepare, onReady }));
}
