/**
 * Runs cases in a process of its own, so that fuzz.test.ts can end one that hangs and outlive one that runs out of memory.
 * Each line of output is a `Report`, written before the case that it names.
 */
import { writeSync } from "node:fs";
import { isAppError } from "@/protocol/errors";
import { OperatorError } from "@/server/platform/system/errors";
import { backupArchive } from "./backup-archive";
import { diceFor } from "./dice";
import { importFile } from "./import-file";
import { envelope, fileStream, grant, logEntry, vault } from "./sealed-formats";

export type Order = { target: string; seed: number; first: number; cases: number; folder: string };
export type Report = { next: number; accepted: number; refused: number };

const mostMemoryKiB = 1024 * 1024;

const isRefusal = (error: unknown) =>
  isAppError(error, "malformed", "verification_failed", "too_large", "too_many_holders");

/** Each prepares sound inputs and gives a case to run, beside the test for the only error that its parser may throw. */
const targets = {
  envelope: [envelope, isRefusal],
  "log entry": [logEntry, isRefusal],
  grant: [grant, isRefusal],
  vault: [vault, isRefusal],
  "file stream": [fileStream, isRefusal],
  "backup archive": [backupArchive, (error: unknown) => error instanceof OperatorError],
  import: [importFile, () => false],
};

/** Keys and salts follow from the seed too, so that a case is the same bytes each time. */
function seedEverything(name: string) {
  const dice = diceFor(name);
  crypto.getRandomValues = (array) => {
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(dice.bytes(array.byteLength));
    return array;
  };
  return dice;
}

const { target, seed, first, cases, folder }: Order = JSON.parse(process.argv[2]);
const [prepare, isOwnError] = targets[target];
seedEverything(`${seed} ${target}`);
const runCase = await prepare(folder);

const report: Report = { next: first, accepted: 0, refused: 0 };
const tell = () => writeSync(1, `${JSON.stringify(report)}\n`);
for (; report.next < first + cases; report.next++) {
  tell();
  const outcome = await runCase(seedEverything(`${seed} ${target} ${report.next}`)).catch((error: unknown) => {
    if (isOwnError(error)) return false;
    throw error;
  });
  report[outcome === false ? "refused" : "accepted"]++;
  if (process.resourceUsage().maxRSS > mostMemoryKiB) throw new Error("It took more than a gibibyte of memory.");
  if ("polluted" in {}) throw new Error("It changed Object.prototype.");
}
tell();
