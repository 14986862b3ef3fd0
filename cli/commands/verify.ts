import { Command } from "commander";
import { exportPublicKey } from "@/server/audit/manifest";
import { verifyAuditLog } from "@/server/audit/verify";
import { verifyExport } from "@/server/audit/verify-export";
import type { Context } from "@/server/context";
import { verifyLedger } from "@/server/ledger/verify";
import { OperatorError } from "@/server/operator-error";
import { unlockHere } from "../passphrase";
import { withServices } from "../with-services";

async function verifyInstall(ctx: Context, unlock = false): Promise<void> {
  if (unlock) await unlockHere(ctx);
  const { entries, problem } = await verifyAuditLog(ctx);
  console.log(problem ?? `The audit log is intact: ${entries} ${entries === 1 ? "entry" : "entries"}.`);
  if (ctx.masterKey.locked) console.log("Its addresses were not checked. Add --unlock to give the passphrase.");
  const ledgerProblems = await verifyLedger(ctx.db);
  console.log(ledgerProblems.join("\n") || "The ledger adds up.");
  if (problem || ledgerProblems.length > 0) process.exitCode = 1;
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
  .description("Check the audit log and the ledger, or a file exported from the audit log")
  .argument("[file]", "an export, as CSV or JSON")
  .option("--public-key <key>", "check the file against this key, with no install at hand")
  .option("--unlock", "ask for the master key's passphrase, to check the log's addresses too")
  .action((file: string | undefined, { publicKey, unlock }: { publicKey?: string; unlock?: boolean }) => {
    if (file !== undefined) return verifyFile(file, publicKey);
    if (publicKey !== undefined) throw new OperatorError("--public-key needs a file to check.");
    return withServices((ctx) => verifyInstall(ctx, unlock));
  });
