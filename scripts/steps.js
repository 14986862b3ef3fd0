import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { install } from "./install.js";
import { precompressAssets } from "./precompress.js";
import { fail, runTool } from "./run.js";

const isSource = (file) => !/\.(test|cases)\.tsx?$/.test(file) && statSync(file).isFile();

function filesIn(input) {
  if (!statSync(input).isDirectory()) return [input];
  return readdirSync(input, { recursive: true }).map((entry) => path.join(input, entry));
}

function fingerprint(inputs) {
  const hash = createHash("sha256");
  for (const file of inputs.filter(existsSync).flatMap(filesIn).filter(isSource).sort()) {
    hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Does the work unless the output was made from these very inputs. The stamp lies in the output, and goes with it. */
async function unlessFresh(output, inputs, work) {
  const stamp = path.join(output, ".inputs");
  const current = fingerprint([...inputs, "package-lock.json"]);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === current) return;
  rmSync(stamp, { force: true });
  await work();
  writeFileSync(stamp, current);
}

export async function generateDatabaseClient() {
  install();
  await unlessFresh("server/platform/db/generated", ["prisma/schema"], () => {
    console.error("Generating the database client…");
    runTool("prisma", "prisma", ["generate", "--no-hints"], { stdio: ["ignore", "ignore", 2] });
  });
}

export function bundleOptions() {
  return {
    entryPoints: { cli: "cli/main.ts", client: "client/index.ts" },
    outdir: "dist",
    absWorkingDir: process.cwd(),
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20.19",
    logLevel: "warning",
    packages: "external",
  };
}

export async function buildServer() {
  await generateDatabaseClient();
  const inputs = ["cli", "client", "messages", "protocol", "server", "package.json", "scripts/steps.js"];
  await unlessFresh("dist", inputs, async () => {
    const { build } = await import("esbuild");
    rmSync("dist", { recursive: true, force: true });
    await build(bundleOptions());
  });
}

async function buildPages() {
  await generateDatabaseClient();
  const folders = ["app", "client", "components", "messages", "protocol", "public"];
  const configuration = readdirSync(".").filter((file) =>
    /^(next|postcss|tailwind)\.config\.|^(instrumentation-client|tsconfig)\.(ts|json)$/.test(file),
  );
  await unlessFresh(".next", [...folders, ...configuration], async () => {
    console.error("Building the pages (about a minute, the first time)…");
    runTool("next", "next", ["build"], { env: { ...process.env, NODE_ENV: "production" } });
    // Turbopack reaches a package that it does not bundle through a symbolic link, which `npm pack` would drop.
    if (existsSync(".next/node_modules")) fail("A page imports a server-only package: see .next/node_modules.");
    await precompressAssets();
  });
}

export async function build() {
  await buildServer();
  await buildPages();
}
