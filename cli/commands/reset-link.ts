import { Command } from "commander";
import { limits } from "@/protocol/limits";
import { findResettable, issueResetLink, storedIndexOf } from "@/server/core/auth/reset-links";
import { removeSecondFactor } from "@/server/core/auth/second-factor-settings";
import { transact } from "@/server/platform/db/client";
import { OperatorError } from "@/server/platform/system/errors";
import { withServices } from "../with-services";

export const resetLinkCommand = new Command("reset-link")
  .description("print a link with which a member chooses a new password")
  .argument("<email>", "the address that the member signs in with")
  .option("--remove-second-factor", "for a member who has lost both their authenticator app and their backup codes")
  .action((email: string, options: { removeSecondFactor?: boolean }) =>
    withServices(async (ctx) => {
      const index = await storedIndexOf(ctx, email);
      const link = await transact(ctx.db, async (tx) => {
        const memberId = await findResettable(tx, index);
        if (!memberId) throw new OperatorError("No member who can sign in has that email address.");
        if (options.removeSecondFactor) await removeSecondFactor(tx, ctx, memberId);
        return issueResetLink(tx, ctx, memberId);
      });
      console.error(`Give this link to the member only. It works once, for ${limits.resetLinkHours} hours.`);
      console.log(link);
    }),
  );
