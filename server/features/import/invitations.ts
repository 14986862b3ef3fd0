import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { HandoverLink } from "@/protocol/import/links";
import { inChunks } from "@/protocol/in-chunks";
import { limits } from "@/protocol/limits";
import { createInvitation } from "@/server/core/auth/invitations";
import type { Context } from "@/server/core/context/context";
import { defineJob } from "@/server/core/context/feature";
import { deliverMail } from "@/server/core/mail/deliver";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { PlannedMember } from "./member-plan";

/** Lets one batch of waiting mail go. Batches are a minute apart, so that a password reset need not wait for them all. */
export const releaseInvitations = defineJob({
  name: "release-invitations",
  schema: z.array(z.uuid()),
  run: (ctx, mailIds) =>
    transact(ctx.db, async (tx) => {
      for (const id of mailIds) await ctx.jobs.enqueue(tx, deliverMail, id);
    }),
});

type Invitee = PlannedMember & { byMail: boolean };

/** Gives the links of those who are not mailed theirs. */
export async function invite(tx: Transaction, ctx: Context, invitees: Invitee[]): Promise<HandoverLink[]> {
  const links: HandoverLink[] = [];
  const mails = [];
  for (const batch of inChunks(invitees, 5000)) {
    const invitations = await createInvitation(
      tx,
      ctx,
      batch.map(({ id }) => id),
    );
    for (const [index, { id, name, email, phone, byMail }] of batch.entries()) {
      const url = invitations[index]?.url;
      if (!url) throw new Error("No invitation was made");
      const values = JSON.stringify({ link: url, days: limits.invitationDays });
      if (byMail) mails.push({ id: randomUUID(), memberId: id, template: "invitation", values });
      else links.push({ name, email, phone, url });
    }
  }
  for (const [minute, data] of inChunks(mails, limits.importMailsPerMinute).entries()) {
    await tx.outgoingMail.createMany({ data });
    await ctx.jobs.enqueue(
      tx,
      releaseInvitations,
      data.map(({ id }) => id),
      { delaySeconds: minute * 60 },
    );
  }
  return links;
}
