import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { embeddedFolder, startCluster, stopCluster } from "../server/platform/db/embedded/cluster";
import { withConnection } from "../server/platform/db/pool";
import { settingsSchema, variableFor, type Environment } from "../server/platform/settings/settings";
import { packageRoot } from "../server/platform/system/folders";
import { findFreePort } from "../server/platform/system/ports";
import { generousRateLimits } from "./generous-limits";
import { membersOf } from "./members";

const builtCommand = path.join(packageRoot, "dist", "cli.js");

/** Tests must never reach the community that this shell is set up for. */
export function cleanEnvironment(overrides: Environment = {}) {
  const unset = Object.keys(settingsSchema.shape).map((name) => [variableFor(name), undefined]);
  return { ...process.env, NODE_ENV: undefined, ...Object.fromEntries(unset), ...overrides };
}

/** @param launcher A command that runs the rest of its arguments, as `nice` does. */
function spawnCommand(args: string[], environment: Environment, launcher: string[]) {
  const [program = process.execPath, ...rest] = [...launcher, process.execPath, builtCommand, ...args];
  return spawn(program, rest, { env: cleanEnvironment(environment) });
}

/** Runs the built `quiet-hours` to its end. */
export async function runCommand(args: string[], environment: Environment = {}, input = "", launcher: string[] = []) {
  const child = spawnCommand(args, environment, launcher);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  child.stdin.on("error", () => undefined).end(input);
  const [code] = await once(child, "close");
  return { code, ...output };
}

/** The production build as an operator runs it, with a data folder of its own. Call `start`, and `close` at the end. */
export async function createServerProcess(overrides: Environment = {}, { demo = false, launcher = [] } = {}) {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-process-"));
  await chmod(folder, 0o711);
  const port = overrides.PORT ?? String(await findFreePort());
  const environment = {
    DATA_DIR: path.join(folder, "data"),
    PORT: port,
    LOG_FORMAT: "json",
    ...overrides,
    RATE_LIMITS: [generousRateLimits, overrides.RATE_LIMITS].filter(Boolean).join(","),
  };
  const dataDir = demo ? path.join(environment.DATA_DIR, "demo") : environment.DATA_DIR;
  let child: ChildProcess | undefined;
  let log = "";

  /** Resolves to the exit code. */
  async function end(signal: NodeJS.Signals) {
    if (child?.kill(signal)) await once(child, "close");
    return child?.exitCode;
  }

  async function query(sql: string, values?: unknown[]) {
    const url = overrides.DATABASE_URL ?? (await startCluster(embeddedFolder(dataDir)));
    return withConnection(url, async (client) => (await client.query(sql, values)).rows);
  }

  const url = overrides.PUBLIC_URL ?? `http://localhost:${port}`;
  const setUpLink = () => /first admin:\n(\S+)/.exec(log.slice(log.lastIndexOf("is ready at")))?.[1];
  const members = membersOf({ baseUrl: url, setUpLink: async () => setUpLink(), query });

  return {
    ...members,
    url,
    dataDir,
    environment,
    /** All that the server has printed, over all its starts. */
    log: () => log,
    /** On Linux: the resident memory now (`VmRSS`), or the most that it has been (`VmHWM`). */
    memoryMB(figure: "VmRSS" | "VmHWM") {
      const status = readFileSync(`/proc/${child?.pid}/status`, "utf8");
      return Math.round((Number(new RegExp(`${figure}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6);
    },
    get setUpLink() {
      return setUpLink();
    },
    /** Resolves once the server has printed `until`: by default, that it is ready. */
    start(until = /is ready at[^]*\n\n/) {
      const started = (child = spawnCommand(["start", ...(demo ? ["--demo"] : [])], environment, launcher));
      const from = log.length;
      return new Promise<void>((resolve, reject) => {
        let isWaiting = true;
        for (const stream of [started.stdout, started.stderr]) {
          stream.setEncoding("utf8").on("data", (chunk: string) => {
            log += chunk;
            if (isWaiting) isWaiting = !until.test(log.slice(from));
            if (!isWaiting) resolve();
          });
        }
        started.on("close", (code) => reject(new Error(`The server exited with ${code}:\n${log.slice(from)}`)));
      });
    },
    stop: (signal: NodeJS.Signals = "SIGTERM") => end(signal),
    kill: () => end("SIGKILL"),
    run: (args: string[], input?: string) => runCommand(args, environment, input, launcher),
    query,
    async close() {
      members.closeSessions();
      await end("SIGTERM");
      await stopCluster(embeddedFolder(dataDir));
      await rm(folder, { recursive: true, force: true });
    },
  };
}

export type ServerProcess = Awaited<ReturnType<typeof createServerProcess>>;
