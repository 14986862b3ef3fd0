// Programs that the tests need and npm does not have. Where there is micromamba, they come from conda-forge.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runBeside } from "./run.js";

/** Puts the program last on the path, so that the machine's own copy comes first. */
async function provide(name, version) {
  const prefix = path.resolve("node_modules/.cache", name);
  const stamp = path.join(prefix, ".installed-at");
  // The programs hold their own path, so a checkout that has moved needs them anew.
  const wanted = `${prefix} ${version}`;
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    rmSync(prefix, { recursive: true, force: true });
    const channel = ["--override-channels", "--channel=conda-forge"];
    const args = ["create", "--quiet", "--yes", `--prefix=${prefix}`, ...channel, `${name}=${version}`];
    const code = await runBeside("micromamba", args);
    if (code === null) return;
    if (code !== 0) return console.error(`Going on without conda-forge's ${name}.`);
    writeFileSync(stamp, wanted);
  }
  process.env.PATH += path.delimiter + path.join(prefix, "bin");
}

/** For the embedded database to find. */
export const providePostgres = () => provide("postgresql", "18");

/** One after the other, since micromamba locks its cache. testing/s3.ts serves a bucket with rclone. */
export async function provideTestPrograms() {
  await providePostgres();
  await provide("rclone", "1.73.3");
}
