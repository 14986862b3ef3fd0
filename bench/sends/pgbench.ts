/** Has pgbench repeat recorded statements, prepared, with the values that they were sent with. */
import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { hasCode } from "@/server/platform/system/errors";
import type { Statement } from "../statements";

/** One client's statements. Wherever they name `recordId`, each repeat has a new id. */
export type Recording = { statements: Statement[]; recordId: string };

function asText(value: unknown): string {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString("hex")}`;
  return Array.isArray(value) ? `{${value.map((item) => JSON.stringify(item)).join(",")}}` : String(value);
}

function scriptOf(recordings: Recording[]) {
  const definitions: string[] = [];
  function parameter(value: unknown, recordId: string) {
    if (value === null) return "NULL";
    if (value === recordId) return "md5(:fresh::text)";
    const name = `value${definitions.length}`;
    definitions.push(`--define=${name}=${asText(value)}`);
    return `:${name}`;
  }
  const branches = recordings.flatMap(({ statements, recordId }, client) => [
    `\\${client === 0 ? "if" : "elif"} :client_id = ${client}`,
    ...statements.map(
      ({ text, values }) => `${text.replace(/\$(\d+)/g, (_, n) => parameter(values[Number(n) - 1], recordId))};`,
    ),
  ]);
  return { definitions, script: ["\\set fresh random(1, 9000000000000000000)", ...branches, "\\endif\n"].join("\n") };
}

/** Gives transactions a second. */
export async function runPgbench(databaseUrl: string, recordings: Recording[], seconds: number): Promise<number> {
  const { definitions, script } = scriptOf(recordings);
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-pgbench-"));
  const file = path.join(folder, "send.sql");
  const options = ["--no-vacuum", "--protocol=prepared", `--client=${recordings.length}`, `--time=${seconds}`];
  try {
    await writeFile(file, script);
    const { stdout } = await promisify(execFile)("pgbench", [
      ...options,
      ...definitions,
      `--file=${file}`,
      databaseUrl,
    ]);
    return Number(/^tps = ([\d.]+)/m.exec(stdout)?.[1]);
  } catch (error) {
    throw hasCode(error, "ENOENT") ? new Error("This suite needs PostgreSQL's pgbench on the PATH.") : error;
  } finally {
    await rm(folder, { recursive: true });
  }
}
