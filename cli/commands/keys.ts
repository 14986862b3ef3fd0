import { Command } from "commander";
import { audit } from "@/server/core/audit/record";
import type { Context } from "@/server/core/context/context";
import { heldKeys, nextKeyVersion, protectMasterKey, rotateMasterKey } from "@/server/features/at-rest/change-key";
import { atRestColumns, type AtRestColumn } from "@/server/platform/at-rest/fields";
import { knownVersions } from "@/server/platform/at-rest/key-check";
import { keyFilePath, stretchPassphrase } from "@/server/platform/at-rest/key-file";
import { formatKeySet, type KeySet } from "@/server/platform/at-rest/key-set";
import { countByVersion, recryptColumn, type Direction } from "@/server/platform/at-rest/recrypt";
import { OperatorError } from "@/server/platform/system/errors";
import { choosePassphrase, localUrl, unlockHere, unlockNode } from "../passphrase";
import { ask } from "../prompt";
import { withServices } from "../with-services";

type Options = { model?: string; field?: string; dryRun?: boolean; yes?: boolean };

const nameOf = ({ model, field }: AtRestColumn) => `${model}.${field}`;

function chosenColumns({ model, field }: Options): AtRestColumn[] {
  const matches = (given: string | undefined, name: string) => (given ?? name).toLowerCase() === name.toLowerCase();
  const chosen = atRestColumns.filter((column) => matches(model, column.model) && matches(field, column.field));
  if (chosen.length > 0) return chosen;
  throw new OperatorError(`No encrypted field matches. They are ${atRestColumns.map(nameOf).join(", ")}.`);
}

async function showStatus(ctx: Context, columns: AtRestColumn[]): Promise<void> {
  const { masterKey, settings, pool } = ctx;
  const current = masterKey.keys()?.[0].version;
  const protection = masterKey.locked || masterKey.passphraseKey() ? ", under a passphrase" : "";
  console.log(`Master key: ${settings.masterKey ? "MASTER_KEY" : keyFilePath(settings)}${protection}`);
  const versions = (await knownVersions(pool)).map(
    ({ version }) => `${version}${version === current ? " (current)" : ""}`,
  );
  console.log(`Versions: ${versions.join(", ")}`);
  for (const column of columns) {
    const counts = (await countByVersion(pool, column)).map(
      ({ version, count }) => `${count} ${version === null ? "plain" : `under version ${version}`}`,
    );
    console.log(`${nameOf(column)}: ${counts.join(", ") || "no values"}`);
  }
}

async function recrypt(ctx: Context, keys: KeySet, columns: AtRestColumn[], direction: Direction, dryRun = false) {
  if (!dryRun) {
    // Beforehand, so that an interrupted run is on record too.
    await audit(ctx.db, ctx, { action: `personal_data.${direction}ed`, details: { fields: columns.map(nameOf) } });
  }
  for (const column of columns) {
    const { changed, unreadable } = await recryptColumn(ctx.pool, keys, column, {
      direction,
      dryRun,
      onProgress: (done, total) => console.error(`${nameOf(column)}: ${done} of ${total}`),
    });
    const left = unreadable > 0 ? `; ${unreadable} could not be decrypted and stay as they are` : "";
    console.log(`${nameOf(column)}: ${changed} ${dryRun ? "would be " : ""}${direction}ed${left}`);
    if (unreadable > 0) process.exitCode = 1;
  }
}

async function rotate(ctx: Context, columns: AtRestColumn[], { dryRun }: Options): Promise<void> {
  await unlockHere(ctx);
  const next = nextKeyVersion(heldKeys(ctx));
  if (dryRun) {
    console.log(`Version ${next.version} would become current.`);
    return recrypt(ctx, [next, ...heldKeys(ctx)], columns, "encrypt", true);
  }
  if (ctx.settings.masterKey) {
    throw new OperatorError(
      "Nothing has changed, because the master key comes from MASTER_KEY. Add this new version to the end of that list " +
        `on every node, then move it to the front on every node, then run quiet-hours keys encrypt.\n${formatKeySet([next])}`,
    );
  }
  await rotateMasterKey(ctx);
  console.log(`Version ${next.version} is current. Copy ${keyFilePath(ctx.settings)} to wherever you keep its spare.`);
  await recrypt(ctx, heldKeys(ctx), columns, "encrypt");
}

async function encrypt(ctx: Context, columns: AtRestColumn[], { dryRun }: Options): Promise<void> {
  await unlockHere(ctx);
  await recrypt(ctx, heldKeys(ctx), columns, "encrypt", dryRun);
}

async function decrypt(ctx: Context, columns: AtRestColumn[], { dryRun, yes }: Options): Promise<void> {
  await unlockHere(ctx);
  if (!dryRun && !yes) {
    console.error(`Anyone with the database or a backup of it will be able to read ${columns.map(nameOf).join(", ")}.`);
    const answer = await ask('Type "yes" to go on:');
    if (answer.trim().toLowerCase() !== "yes") throw new OperatorError("Nothing was decrypted.");
  }
  await recrypt(ctx, heldKeys(ctx), columns, "decrypt", dryRun);
}

async function setPassphrase(ctx: Context, { remove }: { remove?: boolean }): Promise<void> {
  await unlockHere(ctx);
  if (remove) {
    await protectMasterKey(ctx, null);
    return console.log("The master key has no passphrase.");
  }
  const passphraseKey = await stretchPassphrase(await choosePassphrase("New passphrase:"));
  await protectMasterKey(ctx, passphraseKey);
  console.log("The master key is under the passphrase, and lost without it. Run quiet-hours unlock after each start.");
  const url = localUrl(ctx.settings);
  if (await unlockNode(ctx, url, passphraseKey)) console.log(`The server at ${url} stays unlocked until it stops.`);
}

export const keysCommand = new Command("keys").description("Manage the master key and the personal data under it");

function columnCommand(name: string, description: string, run: typeof encrypt): Command {
  return keysCommand
    .command(name)
    .description(description)
    .option("--model <name>", "only this model, such as Member (default: all)")
    .option("--field <name>", "only this field, such as email (default: all)")
    .action((options: Options) => {
      const columns = chosenColumns(options);
      return withServices((ctx) => run(ctx, columns, options));
    });
}

columnCommand("status", "Count the values under each version of the key", showStatus);
for (const command of [
  columnCommand("rotate", "Make a new version of the key, and encrypt the values under it", rotate),
  columnCommand("encrypt", "Bring plain and older values under the current version", encrypt),
  columnCommand("decrypt", "Store the values as plain text", decrypt).option("--yes", "do not ask first"),
]) {
  command.option("--dry-run", "only say what would change");
}

keysCommand
  .command("passphrase")
  .description("Put the key file under a passphrase, or change it")
  .option("--remove", "take the passphrase off")
  .action((options: { remove?: boolean }) => withServices((ctx) => setPassphrase(ctx, options)));
