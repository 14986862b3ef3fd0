import { existsSync } from "node:fs";
import { Command } from "commander";
import { restore } from "@/server/features/backup/restore";
import { openServices } from "@/server/main";
import { readSettings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";
import { askSecret } from "../prompt";
import { createCommandLog } from "../with-services";

export const restoreCommand = new Command("restore")
  .description("Load a backup into a new DATA_DIR, or into the empty database at DATABASE_URL")
  .argument("<file>", "the archive that backup wrote")
  .action(async (file: string) => {
    const settings = readSettings(process.env);
    if (!existsSync(file)) throw new OperatorError(`There is no file ${file}.`);
    const madeAt = await restore(settings, file, {
      openServices,
      log: createCommandLog(settings),
      askPassphrase: () => askSecret("Passphrase for the server secrets:"),
    });
    console.log(`Restored the backup of ${madeAt}. Serve it with: quiet-hours start`);
    console.log("Everyone signs in again. Removals and password changes made since the backup are undone.");
  });
