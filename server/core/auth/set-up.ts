import { AppError } from "@/protocol/errors";
import type { Transaction } from "@/server/platform/db/client";
import { readCommunity } from "../community/community";
import type { Context } from "../context/context";
import { checkingLink, hashToken, linkTo, newToken } from "../credentials/tokens";
import { mailEnabled } from "../mail/enabled";

/** Imported members may come before the first admin, so it is a credential that shows that the link was used. */
export async function isSetUp(tx: Transaction): Promise<boolean> {
  return (await tx.credential.findFirst({ select: { memberId: true } })) !== null;
}

/** A new one-time link that makes the first admin, voiding any earlier one. Null once the community is set up. */
export async function issueSetUpLink(ctx: Context): Promise<string | null> {
  if (await isSetUp(ctx.db)) return null;
  const { token, tokenHash } = newToken();
  await ctx.db.community.updateMany({ data: { setUpTokenHash: tokenHash } });
  return linkTo(ctx, "set-up", token);
}

/** @throws AppError `link_invalid` */
export function checkSetUpLink(ctx: Context, token: string): Promise<void> {
  return checkingLink(ctx, async () => {
    const found = await ctx.db.community.count({ where: { setUpTokenHash: hashToken(token) } });
    if (found === 0 || (await isSetUp(ctx.db))) throw new AppError("link_invalid");
  });
}

/** Of two who use the link at once, the second finds it gone. @throws AppError `link_invalid` */
export async function spendSetUpLink(tx: Transaction, token: string, name: string): Promise<void> {
  const where = { setUpTokenHash: hashToken(token) };
  const { count } = await tx.community.updateMany({ where, data: { name, setUpTokenHash: null } });
  if (count === 0 || (await isSetUp(tx))) throw new AppError("link_invalid");
}

/** What the sign-up and sign-in pages need to know, which anyone may. */
export async function describeDoor({ db }: Context) {
  const [{ name, demo, settings }, setUp, mail] = await Promise.all([readCommunity(db), isSetUp(db), mailEnabled(db)]);
  return { name, demo, setUp, mail, signUp: settings.signUp, custody: settings.custody };
}
