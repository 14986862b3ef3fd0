import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

const prefix = path.resolve("node_modules/.cache/postgresql");
const programs = path.join(prefix, "bin");

/** Where there is micromamba, puts conda-forge's PostgreSQL last on the path, for the embedded database to find. */
export function providePostgres() {
  if (!existsSync(path.join(programs, "postgres"))) {
    const channel = ["--override-channels", "--channel=conda-forge"];
    const args = ["create", "--quiet", "--yes", `--prefix=${prefix}`, ...channel, "postgresql=18"];
    const { error, status } = spawnSync("micromamba", args, { stdio: ["ignore", 2, 2] });
    if (error) return;
    if (status !== 0) return console.error("Going on without conda-forge's PostgreSQL.");
  }
  process.env.PATH += path.delimiter + programs;
}
