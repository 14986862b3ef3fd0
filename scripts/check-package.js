// Installs the package as an operator would, from a tarball and from git, and tries its demo. It needs the registry.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { readJson, run } from "./run.js";

const { name, version } = readJson("package.json");
const scratch = mkdtempSync(path.join(tmpdir(), "quiet-hours-package-"));

const sources = {
  tarball() {
    run("npm", ["pack", "--loglevel=error", "--pack-destination", scratch]);
    return path.join(scratch, `${name}-${version}.tgz`);
  },
  git: () => `git+file://${process.cwd()}#${execFileSync("git", ["rev-parse", "HEAD"], { encoding: "utf8" }).trim()}`,
};

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

const stateOf = (folder) =>
  readdirSync(folder, { recursive: true }).map((entry) => `${entry} ${statSync(path.join(folder, entry)).mtimeMs}`);

async function tryDemo(cwd, url) {
  assert.equal((await fetch(`${url}/readyz`)).status, 200);
  const page = await fetch(`${url}/sign-in`);
  assert.equal(page.status, 200);
  const assets = [...(await page.text()).matchAll(/(?:src|href)="(\/[^"]+\.\w+)"/g)].map(([, asset]) => asset);
  assert.ok(assets.length > 0);
  for (const asset of assets) assert.equal((await fetch(url + asset)).status, 200, asset);
  copyFileSync("examples/send-message.mjs", path.join(cwd, "send-message.mjs"));
  const env = { ...process.env, PASSWORD: "quiet-hours-demo" };
  run(process.execPath, ["send-message.mjs", url, "gardener@demo.test", "Baker", "Hello"], { cwd, env });
}

async function check(source) {
  const cwd = path.join(scratch, source);
  mkdirSync(cwd);
  writeFileSync(path.join(cwd, "package.json"), "{}");
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", sources[source]()], { cwd });

  const command = path.join(cwd, "node_modules", ".bin", name);
  const installed = path.join(cwd, "node_modules", name);
  const before = new Set(stateOf(installed));
  assert.equal(execFileSync(command, ["--version"], { encoding: "utf8" }), `${version}\n`);

  const PORT = await freePort();
  const env = { PATH: process.env.PATH, PORT, LOG_LEVEL: "warn" };
  const server = spawn(command, ["start", "--demo"], { cwd, env, stdio: ["ignore", "pipe", 2] });
  const exited = once(server, "exit");
  try {
    const ready = new Promise((resolve) => server.stdout.on("data", (text) => /is ready/.test(text) && resolve()));
    await Promise.race([ready, exited]);
    await tryDemo(cwd, `http://localhost:${PORT}`);
  } finally {
    server.kill();
    await exited;
  }
  assert.equal(server.exitCode, 0);
  assert.ok(existsSync(path.join(cwd, "data", "demo")));
  const written = stateOf(installed).filter((entry) => !before.has(entry));
  assert.deepEqual(written, [], "Something was written inside the package");
  console.log(`The package works when installed from ${source}.`);
}

try {
  for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources)) await check(source);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
