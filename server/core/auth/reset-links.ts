import * as z from "zod";
import { fromNow, HOUR_MS } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { addressIndex } from "@/server/platform/at-rest/email-index";
import { transact, type Transaction } from "@/server/platform/db/client";
import { addressKey } from "@/server/platform/rate-limits/limiter";
import { audit } from "../audit/record";
import type { Context } from "../context/context";
import { defineJob } from "../context/feature";
import { signedInStatuses } from "../credentials/sessions";
import { checkingLink, hashToken, linkTo, newToken, unexpired } from "../credentials/tokens";
import { mailEnabled } from "../mail/enabled";
import { queueMail } from "../mail/queue";
import { findByEmail } from "./email";
import { ownKeys } from "./welcome";

const maySignIn = { status: { in: signedInStatuses } };

/** Earlier links stay good until one is used, so that a stranger who asks for another cannot void the member's own. */
async function storeResetLink(tx: Transaction, ctx: Context, memberId: string): Promise<string> {
  const { token, tokenHash } = newToken();
  const expiresAt = fromNow(limits.resetLinkHours * HOUR_MS);
  await tx.resetLink.createMany({ data: { tokenHash, memberId, expiresAt, issuerId: ctx.viewer?.memberId } });
  return linkTo(ctx, "reset", token);
}

/**
 * For an admin or an operator to hand over. It audits, so call it last in the transaction.
 * @throws AppError `not_found` for a member who has not signed up, or is deactivated.
 */
export async function issueResetLink(tx: Transaction, ctx: Context, memberId: string): Promise<string> {
  if ((await tx.credential.count({ where: { memberId, member: maySignIn } })) === 0) throw new AppError("not_found");
  const url = await storeResetLink(tx, ctx, memberId);
  await audit(tx, ctx, { action: "auth.reset_link_issued", subjectId: memberId });
  return url;
}

/** The member with this `emailIndex`, if they have a password to reset. */
export async function findResettable(tx: Transaction, index: string): Promise<string | undefined> {
  const where = { member: { emailIndex: index, ...maySignIn } };
  return (await tx.credential.findFirst({ where, select: { memberId: true } }))?.memberId;
}

/** The `emailIndex` of the spelling that an address is stored in. For an unknown address, one that nobody has. */
export async function storedIndexOf(ctx: Context, email: string): Promise<string> {
  return (await findByEmail(ctx.db, ctx, email))?.emailIndex ?? addressIndex(ctx.secrets, email);
}

export const mailResetLink = defineJob({
  name: "mail-reset-link",
  schema: z.object({ emailIndex: z.string() }),
  run: (ctx, data) =>
    transact(ctx.db, async (tx) => {
      const memberId = await findResettable(tx, data.emailIndex);
      if (!memberId || !(await mailEnabled(tx))) return;
      const values = { link: await storeResetLink(tx, ctx, memberId), hours: limits.resetLinkHours };
      await queueMail(tx, ctx, { memberId, template: "resetLink", values });
    }),
});

/** The link is made in a job, so that the reply and the time that it takes are the same for an unknown address. */
export async function requestReset(ctx: Context, email: string): Promise<void> {
  await ctx.rateLimiter.consume("resetAddress", addressKey(ctx));
  await ctx.rateLimiter.consume("reset", addressIndex(ctx.secrets, email));
  const index = await storedIndexOf(ctx, email);
  await transact(ctx.db, async (tx) => {
    const subjectId = await findResettable(tx, index);
    await ctx.jobs.enqueue(tx, mailResetLink, { emailIndex: index });
    await audit(tx, ctx, { action: "auth.reset_requested", actorId: null, subjectId });
  });
}

/** The credential that the link is for. @throws AppError `link_invalid` */
export function findResetLink(ctx: Context, token: string) {
  return checkingLink(ctx, async () => {
    const credential = await ctx.db.credential.findFirst({
      where: { member: maySignIn, resetLinks: { some: { tokenHash: hashToken(token), ...unexpired() } } },
      include: { member: { select: { name: true, email: true } } },
    });
    if (!credential) throw new AppError("link_invalid");
    return credential;
  });
}

/** Custody is not stated: the browser reads it from the member's own log. */
export async function describeResetLink(ctx: Context, token: string) {
  const { memberId, member, totpEnabledAt } = await findResetLink(ctx, token);
  return {
    owner: { communityId: ctx.communityId, memberId },
    name: member.name,
    secondFactor: totpEnabledAt !== null,
    keys: await ownKeys(ctx, memberId),
  };
}
