import { execFile, type ExecFileOptions } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { OperatorError } from "../../system/errors";
import { findBinaries } from "./binaries";

/** Async, because a user id that does not exist here makes `execFile` throw rather than reject. */
const execute = async (program: string, args: string[], options: ExecFileOptions = {}) =>
  promisify(execFile)(program, args, options);

const nobody = { uid: 65_534, gid: 65_534 };

/** How root can run a program under another user id, and still let it enter folders that only root can. */
const waysIntoPrivateFolders = [
  // In a user namespace, root goes by another id and keeps its own files.
  { owner: { uid: 0, gid: 0 }, launcher: "unshare", flags: ["--user", "--map-user=1000", "--map-group=1000"] },
  // Containers often forbid those. There `nobody` keeps root's right to files, in access(2) too, and no other right.
  {
    owner: nobody,
    launcher: "setpriv",
    flags: [
      ...[`--reuid=${nobody.uid}`, `--regid=${nobody.gid}`, "--clear-groups", "--securebits=+no_setuid_fixup"],
      ...["--inh-caps=-all,+dac_override", "--ambient-caps=-all,+dac_override"],
    ],
  },
];

/** Runs PostgreSQL's programs as a user that they accept. */
export type Programs = {
  /** Who must own the cluster's files, where that is ours to arrange. */
  owner?: { uid: number; gid: number };
  run(program: "initdb" | "pg_ctl", args: string[]): Promise<unknown>;
};

const succeeds = (run: Promise<unknown>) =>
  run.then(
    () => true,
    () => false,
  );

/** @param folder The existing folder that holds the cluster. */
export async function findPrograms(folder: string): Promise<Programs> {
  const binaries = await findBinaries();
  const pathOf = (program: string) => path.join(binaries, program);
  const options: ExecFileOptions = { cwd: path.parse(folder).root, env: { ...process.env, LC_ALL: "C" } };

  if (process.getuid?.() !== 0) return { run: (program, args) => execute(pathOf(program), args, options) };

  // PostgreSQL refuses to run as root.
  const unprivileged = { ...options, ...nobody };
  const reach = ["-c", 'test -x "$0" && test -x "$1"', pathOf("postgres"), path.dirname(folder)];
  if (await succeeds(execute("/bin/sh", reach, unprivileged))) {
    return { owner: nobody, run: (program, args) => execute(pathOf(program), args, unprivileged) };
  }
  for (const { owner, launcher, flags } of waysIntoPrivateFolders) {
    const run = (program: string, args: string[]) => execute(launcher, [...flags, pathOf(program), ...args], options);
    if (await succeeds(run("initdb", ["--version"]))) return { owner, run };
  }
  throw new OperatorError(
    `PostgreSQL cannot run as root, and no other user can reach both ${binaries} and ${folder}. Start as an ordinary user, or set DATABASE_URL.`,
  );
}
