// Next.js reloads the pages by itself. This starts the server again whenever its own code changes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { bundleOptions, generateDatabaseClient } from "./steps.js";

await generateDatabaseClient();
const { context } = await import("esbuild");

let server;

async function stopServer() {
  if (server?.kill()) await once(server, "exit");
}

async function restartServer({ errors }) {
  if (errors.length > 0) return;
  await stopServer();
  server = spawn(process.execPath, ["dist/cli.js", "start", "--dev", ...process.argv.slice(2)], { stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
const bundler = await context({
  ...bundleOptions(),
  plugins: [{ name: "restart", setup: (build) => build.onEnd(restartServer) }],
});
await bundler.watch();

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopServer().then(() => process.exit()));
