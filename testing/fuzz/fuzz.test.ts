/** CONTRIBUTING.md has the command for a long run. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { temporaryPath } from "../database";
import type { Order, Report } from "./run";

const seed = Number(process.env.FUZZ_SEED ?? 1);
const first = Number(process.env.FUZZ_FIRST ?? 0);
const cases = Number(process.env.FUZZ_CASES ?? 100);

/** This only ends a case that hangs. */
const hangMs = 120_000;
/** How Node exits when it waits for something that can no longer happen. */
const unsettledAwait = 13;

async function fuzz(order: Order): Promise<Report> {
  const script = path.join(import.meta.dirname, "run.ts");
  const child = spawn(process.execPath, ["--import=tsx", "--max-old-space-size=768", script, JSON.stringify(order)]);
  const ended = Promise.all([once(child, "close"), text(child.stderr)]);
  const watchdog = setTimeout(() => child.kill("SIGKILL"), hangMs);
  let report: Report | undefined;
  for await (const line of createInterface(child.stdout)) {
    report = JSON.parse(line);
    watchdog.refresh();
  }
  const [[code], stderr] = await ended.finally(() => clearTimeout(watchdog));
  if (code === 0) return report;
  const again = `FUZZ_SEED=${seed} FUZZ_FIRST=${report?.next} FUZZ_CASES=1`;
  throw new Error(
    `A case ${child.killed || code === unsettledAwait ? "hung" : "failed"}. To run it alone: ${again}\n${stderr}`,
  );
}

test.for(["envelope", "log entry", "grant", "vault", "file stream", "backup archive", "import"])(
  `the %s parser accepts, or refuses with its own error, ${cases} inputs from seed ${seed}`,
  { timeout: 0 },
  async (target, { annotate }) => {
    const folder = temporaryPath();
    await mkdir(folder);
    const { accepted, refused } = await fuzz({ target, seed, first, cases, folder });
    await annotate(`${accepted} accepted, ${refused} refused`);
    expect(accepted + refused).toBe(cases);
    // Inputs that all fail the first check, or all pass, would prove little.
    if (cases >= 100) expect(Math.min(accepted, refused)).toBeGreaterThan(0);
  },
);
