import { existsSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { backUp } from "@/server/features/backup/backup";
import { secretsFolder } from "@/server/platform/settings/secrets";
import { OperatorError } from "@/server/platform/system/errors";
import { choosePassphrase } from "../passphrase";
import { withServices } from "../with-services";

const defaultName = () => `quiet-hours-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}Z.tar.gz`;

export const backupCommand = new Command("backup")
  .description("Write the database and the files to one archive. The server may keep running")
  .argument("[file]", "the archive to create (default: named for the time, in this folder)")
  .option("--secrets", "include the server secrets, under a passphrase that is typed or piped in")
  .action(async (name: string | undefined, { secrets }: { secrets?: boolean }) => {
    const file = path.resolve(name ?? defaultName());
    if (existsSync(file)) throw new OperatorError(`${file} exists already. Name a new file.`);
    if (!existsSync(path.dirname(file))) throw new OperatorError(`There is no folder ${path.dirname(file)}.`);
    await withServices(async (ctx) => {
      await backUp(ctx, file, secrets ? await choosePassphrase("Passphrase for the server secrets:") : undefined);
      console.log(`Wrote ${file}`);
      console.log(
        secrets
          ? "The server secrets are in it, under your passphrase. Keep that apart from the archive."
          : `The server secrets are left out, and a restore needs them. Keep a copy of ${secretsFolder(ctx.settings)} (or of APP_SECRET and MASTER_KEY) elsewhere, or back up with --secrets.`,
      );
    });
  });
