import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { appendFile, lchown, mkdir, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { readOrCreateSecretFile } from "../../settings/secrets";
import { hasCode, messageOf, OperatorError } from "../../system/errors";
import { findFreePort } from "../../system/ports";
import { connect } from "../pool";
import { findPrograms, type Programs } from "./programs";

const user = "quiet_hours";
const startTimeoutMs = 120_000;
const failedStartsTolerated = 20;
const pollMs = 100;

const configuration = [
  "listen_addresses = '127.0.0.1'",
  "unix_socket_directories = ''",
  "timezone = 'UTC'",
  // Details and statements quote members' data.
  "log_error_verbosity = terse",
  "log_min_error_statement = panic",
  "log_checkpoints = off",
];

type StartOptions = {
  /** Unset: any free port. */
  port?: number;
  /** False for tests, whose data need not outlive a power cut. */
  durable?: boolean;
};

export const embeddedFolder = (dataDir: string) => path.join(dataDir, "postgres");
const clusterIn = (folder: string) => path.join(folder, "cluster");
const pidFileIn = (folder: string) => path.join(clusterIn(folder), "postmaster.pid");
const logIn = (folder: string) => path.join(folder, "log");

export const clusterExists = (folder: string) => existsSync(clusterIn(folder));

/** The running server of this cluster, whoever started it. */
export async function findPostmaster(folder: string): Promise<{ pid: number; port: number } | null> {
  const lines = (await readFile(pidFileIn(folder), "utf8").catch(() => "")).split("\n");
  const pid = Number(lines[0]);
  // A copied data folder carries the original's file, which names the original's cluster.
  const isOurs = await isSameFolder(lines[1] ?? "", clusterIn(folder));
  return pid > 0 && isOurs && (await isPostgres(pid)) ? { pid, port: Number(lines[3]) } : null;
}

async function isSameFolder(...folders: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(folders.map((folder) => stat(folder).catch(() => null)));
  return Boolean(a && b && a.ino === b.ino && a.dev === b.dev);
}

async function isPostgres(pid: number): Promise<boolean> {
  // After a crash the id may be another program's, or a zombie's, whose command line is empty.
  if (process.platform === "linux") {
    return (
      (await readFile(`/proc/${pid}/cmdline`, "utf8").catch(() => "")).split("\0")[0]?.endsWith("postgres") ?? false
    );
  }
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

async function handOver(folder: string, { owner }: Programs): Promise<void> {
  if (!owner || (await stat(folder)).uid === owner.uid) return;
  // The folder itself goes last, so that an interrupted hand-over is taken up again.
  for (const entry of [...(await readdir(folder, { recursive: true })), "."]) {
    await lchown(path.join(folder, entry), owner.uid, owner.gid).catch((error: unknown) => {
      if (!hasCode(error, "ENOENT")) throw error;
    });
  }
}

/** Builds the cluster under another name first, so that an interrupted or concurrent first start leaves no half of one. */
async function initialise(folder: string, programs: Programs, durable: boolean): Promise<void> {
  const draft = path.join(folder, `draft-${randomUUID()}`);
  try {
    await programs.run("initdb", [
      ...["--pgdata", draft, "--username", user, "--pwfile", path.join(folder, "password")],
      ...["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C"],
      ...["--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
      ...(durable ? [] : ["--no-sync"]),
    ]);
    const lines = [...configuration, ...(durable ? [] : ["fsync = off", "max_connections = 300"])];
    await appendFile(path.join(draft, "postgresql.conf"), `${lines.join("\n")}\n`);
    await rename(draft, clusterIn(folder));
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!clusterExists(folder))
      throw new OperatorError(`Cannot create the embedded database: ${lastLine(messageOf(error))}`);
  }
}

const lastLine = (text: string) => text.trim().split("\n").at(-1) ?? "";

async function launch(folder: string, { port, durable = true }: StartOptions): Promise<boolean> {
  const programs = await findPrograms(folder);
  await handOver(folder, programs);
  if (!clusterExists(folder)) await initialise(folder, programs, durable);
  const portOption = `-p ${port ?? (await findFreePort())}`;
  const pidFile = await stat(pidFileIn(folder)).catch(() => null);
  // A file this fresh may be one that another process's server is still writing.
  const isStale = pidFile && Math.abs(Date.now() - pidFile.birthtimeMs) > 1000;
  if (await findPostmaster(folder)) return true;
  if (isStale) await rm(pidFileIn(folder), { force: true });
  return programs.run("pg_ctl", ["start", "-D", clusterIn(folder), "-l", logIn(folder), "-o", portOption]).then(
    () => true,
    () => false,
  );
}

/** Creates and starts the cluster as far as needed, or adopts it if it runs. Returns its address once it answers. */
export async function startCluster(folder: string, options: StartOptions = {}): Promise<string> {
  await mkdir(path.dirname(folder), { recursive: true, mode: 0o711 });
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const password = await readOrCreateSecretFile(path.join(folder, "password"));
  const deadline = Date.now() + startTimeoutMs;
  // A start also fails for a moment while a killed server's last workers are leaving.
  for (let failures = 0; failures < failedStartsTolerated && Date.now() < deadline;) {
    const postmaster = await findPostmaster(folder);
    if (postmaster) {
      const url = `postgresql://${user}:${password}@127.0.0.1:${postmaster.port}/postgres`;
      try {
        await (await connect(url)).end();
        return url;
      } catch (error) {
        if (hasCode(error, "28P01"))
          throw new OperatorError(`The embedded database refuses the password in ${folder}.`);
      }
    } else if (await launch(folder, options)) continue;
    else failures++;
    await setTimeout(pollMs);
  }
  const log = await readFile(logIn(folder), "utf8").catch(() => "");
  const cause = log.split("\n").findLast((line) => /FATAL|PANIC/.test(line)) ?? lastLine(log);
  throw new OperatorError(`The embedded database does not start (see ${logIn(folder)}): ${cause}`);
}

export async function stopCluster(folder: string): Promise<void> {
  if (!(await findPostmaster(folder))) return;
  const programs = await findPrograms(folder);
  await programs.run("pg_ctl", ["stop", "-D", clusterIn(folder), "--mode=fast"]).catch(async (error: unknown) => {
    if (await findPostmaster(folder)) throw error;
  });
}
