import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runBeside } from "./run.js";

const prefix = path.resolve("node_modules/.cache/postgresql");
/** The programs hold their own path, so a checkout that has moved needs them anew. */
const stamp = path.join(prefix, ".installed-at");

/** Where there is micromamba, puts conda-forge's PostgreSQL last on the path, for the embedded database to find. */
export async function providePostgres() {
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== prefix) {
    rmSync(prefix, { recursive: true, force: true });
    const channel = ["--override-channels", "--channel=conda-forge"];
    const args = ["create", "--quiet", "--yes", `--prefix=${prefix}`, ...channel, "postgresql=18"];
    const code = await runBeside("micromamba", args);
    if (code === null) return;
    if (code !== 0) return console.error("Going on without conda-forge's PostgreSQL.");
    writeFileSync(stamp, prefix);
  }
  process.env.PATH += path.delimiter + path.join(prefix, "bin");
}
