import { Command } from "commander";
import type { Context } from "@/server/core/context/context";
import { verifyLogs } from "@/server/core/keyrings/verify";
import { verifyEnvelopes } from "@/server/core/sealed/verify";
import { exportPublicKey } from "@/server/features/audit/manifest";
import { verifyAuditLog } from "@/server/features/audit/verify";
import { verifyExport } from "@/server/features/audit/verify-export";
import { verifyFileParts } from "@/server/features/files/verify";
import { verifyLedger } from "@/server/features/ledger/verify";
import type { Inspection } from "@/server/platform/db/inspection";
import { OperatorError } from "@/server/platform/system/errors";
import { unlockHere } from "../passphrase";
import { withProgress } from "../progress";
import { withServices } from "../with-services";

type Flags = { publicKey?: string; unlock?: boolean; skipFiles?: boolean };

/** `asides` count what could not be checked in full, and are shown unless they are zero. */
function report(heading: string, { total, damaged, problems }: Inspection, asides: Record<string, number> = {}): void {
  const counts = Object.entries(asides).flatMap(([what, count]) => (count > 0 ? [`, ${count} ${what}`] : []));
  console.log(`${heading}: ${total} stored, ${damaged || "none"} damaged${counts.join("")}.`);
  for (const problem of problems) console.log(`  ${problem}`);
  if (damaged > problems.length) console.log(`  And ${damaged - problems.length} more.`);
  if (damaged > 0) process.exitCode = 1;
}

async function verifySealedData(ctx: Context, skipFiles: boolean): Promise<void> {
  report("Key logs", await withProgress("key logs", (progress) => verifyLogs(ctx, progress)));
  const fields = await withProgress("sealed fields", (progress) => verifyEnvelopes(ctx, progress));
  report("Sealed fields", fields, {
    "not encrypted and so not signed": fields.plain,
    "not checked because of a damaged key log": fields.unchecked,
  });
  if (skipFiles) return;
  const parts = await withProgress("file parts", (progress) => verifyFileParts(ctx, progress));
  report("File parts", parts, { "checked by length only": parts.lengthOnly });
}

async function verifyInstall(ctx: Context, { unlock = false, skipFiles = false }: Flags): Promise<void> {
  if (unlock) await unlockHere(ctx);
  const { entries, problem } = await verifyAuditLog(ctx);
  console.log(problem ?? `The audit log is intact: ${entries} ${entries === 1 ? "entry" : "entries"}.`);
  if (ctx.masterKey.locked) console.log("Its addresses were not checked. Add --unlock to give the passphrase.");
  const ledgerProblems = await verifyLedger(ctx.db);
  console.log(ledgerProblems.join("\n") || "The ledger adds up.");
  if (problem || ledgerProblems.length > 0) process.exitCode = 1;
  await verifySealedData(ctx, skipFiles);
}

async function verifyFile(file: string, givenKey: string | undefined): Promise<void> {
  if (givenKey !== undefined && !/^[\da-f]{64}$/i.test(givenKey)) {
    throw new OperatorError("A public key is 64 hexadecimal digits. Admins find it below the audit log.");
  }
  const publicKey = givenKey ?? (await withServices((ctx) => Promise.resolve(exportPublicKey(ctx.secrets))));
  const { count, firstAt, lastAt, exportedAt, filter } = await verifyExport(file, publicKey);
  console.log(`${file} is intact, as exported at ${exportedAt}.`);
  console.log(`Entries: ${count}${firstAt ? `, from ${firstAt} to ${lastAt}` : ""}`);
  console.log(`Filter: ${Object.keys(filter).length > 0 ? JSON.stringify(filter) : "none"}`);
}

export const verifyCommand = new Command("verify")
  .description(
    "Check the audit log, the ledger, key logs, sealed fields and stored files, or a file exported from the audit log",
  )
  .argument("[file]", "an export, as CSV or JSON")
  .option("--public-key <key>", "check the file against this key, with no install at hand")
  .option("--unlock", "ask for the master key's passphrase, to check the log's addresses too")
  .option("--skip-files", "leave out the stored files, which are otherwise read in full")
  .action((file: string | undefined, flags: Flags) => {
    const { publicKey } = flags;
    if (file !== undefined) return verifyFile(file, publicKey);
    if (publicKey !== undefined) throw new OperatorError("--public-key needs a file to check.");
    return withServices((ctx) => verifyInstall(ctx, flags));
  });
