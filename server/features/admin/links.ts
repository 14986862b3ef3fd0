/** The links that an admin hands out: invitations and reset links. */
import { randomUUID } from "node:crypto";
import * as z from "zod";
import { limits } from "@/protocol/limits";
import { foldForSearch } from "@/protocol/search-text";
import { audit } from "@/server/core/audit/record";
import { claimEmail } from "@/server/core/auth/email";
import { createInvitation } from "@/server/core/auth/invitations";
import { defineReceipt } from "@/server/core/auth/receipts";
import { issueResetLink } from "@/server/core/auth/reset-links";
import type { MemberContext } from "@/server/core/context/context";
import { checkEmailDomain } from "@/server/core/mail/domain";
import { queueMail } from "@/server/core/mail/queue";
import { transact, type Transaction } from "@/server/platform/db/client";
import { lockMember } from "./status";

const invitationSchema = z.object({
  memberId: z.string(),
  url: z.string(),
  expiresAt: z.string(),
  mailed: z.boolean(),
});
const receiptOf = defineReceipt("invitation", invitationSchema);

type Attempt = { attempt?: string };

/** A retry gets the link that was made, and perhaps mailed, the first time. */
function inviteOnce(
  ctx: MemberContext,
  input: Attempt,
  work: (tx: Transaction) => Promise<z.infer<typeof invitationSchema>>,
) {
  const receipt = receiptOf(ctx, input.attempt, input);
  return transact(ctx.db, async (tx) => {
    const earlier = await receipt.find(tx);
    if (earlier) return earlier;
    const invitation = await work(tx);
    await receipt.keep(tx, invitation);
    return invitation;
  });
}

async function sendInvitation(tx: Transaction, ctx: MemberContext, memberId: string, byMail: boolean) {
  const [invitation] = await createInvitation(tx, ctx, [memberId]);
  if (!invitation) throw new Error("No invitation was made");
  const values = { link: invitation.url, days: limits.invitationDays };
  const mailed = byMail && (await queueMail(tx, ctx, { memberId, template: "invitation", values }));
  await audit(tx, ctx, { action: "member.invited", subjectId: memberId, details: { mailed } });
  return { memberId, url: invitation.url, expiresAt: invitation.expiresAt.toISOString(), mailed };
}

/** The new member can be paid and written to at once, and reads it all after signing up. */
export async function invite(ctx: MemberContext, input: Attempt & { name: string; email?: string }) {
  const { name, email } = input;
  const domain = email === undefined ? {} : await checkEmailDomain(ctx, email);
  const id = randomUUID();
  return inviteOnce(ctx, input, async (tx) => {
    const contact = email === undefined ? {} : await claimEmail(tx, ctx, id, email);
    await tx.member.createMany({
      data: { id, name, searchName: foldForSearch(name), status: "invited", ...contact, ...domain },
    });
    for (const feature of ctx.features) await feature.addMembers?.(tx, [id]);
    return sendInvitation(tx, ctx, id, true);
  });
}

export function inviteAgain(ctx: MemberContext, input: Attempt & { memberId: string; byMail: boolean }) {
  const { memberId, byMail } = input;
  return inviteOnce(ctx, input, async (tx) => {
    await lockMember(tx, memberId, "invited");
    return sendInvitation(tx, ctx, memberId, byMail);
  });
}

export async function makeResetLink(ctx: MemberContext, memberId: string) {
  return { url: await transact(ctx.db, (tx) => issueResetLink(tx, ctx, memberId)) };
}
