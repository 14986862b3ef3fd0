import { Command } from "commander";
import { OperatorError } from "@/server/platform/system/errors";
import { localUrl, unlockHere, unlockNode } from "../passphrase";
import { withServices } from "../with-services";

export const unlockCommand = new Command("unlock")
  .description("Give a running server the passphrase of its master key")
  .option("--url <urls...>", "the nodes to unlock (default: HOST and PORT)")
  .action((options: { url?: string[] }) =>
    withServices(async (ctx) => {
      const passphraseKey = await unlockHere(ctx);
      if (!passphraseKey) return console.log("The master key has no passphrase, so the server is not locked.");
      for (const url of options.url ?? [localUrl(ctx.settings)]) {
        if (!(await unlockNode(ctx, url, passphraseKey))) {
          throw new OperatorError(`No server answers at ${url}. Start it first, or give its address with --url.`);
        }
        console.log(`Unlocked ${url} until it stops.`);
      }
    }),
  );
