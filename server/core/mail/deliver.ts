import * as z from "zod";
import { bareEmail } from "@/protocol/auth/email";
import { AppError, isAppError } from "@/protocol/errors";
import type { OutgoingMail } from "@/server/platform/db/generated/client";
import type { Job } from "@/server/platform/jobs/job";
import { sendBySmtp } from "@/server/platform/mail/smtp";
import type { Context } from "../context/context";
import { defineJob } from "../context/feature";
import { mailValuesSchema, renderMail } from "./render";

async function send(ctx: Context, mail: OutgoingMail): Promise<void> {
  const server = await ctx.db.mailServer.findFirst();
  if (!server) throw new AppError("mail_off");
  const member = mail.memberId ? await ctx.db.member.findUnique({ where: { id: mail.memberId } }) : null;
  const to = mail.recipient ?? member?.email;
  if (!to) return;
  const values = mailValuesSchema.parse(JSON.parse(mail.values));
  await sendBySmtp(server, bareEmail(to), await renderMail(ctx, mail.template, member, values));
}

export const deliverMail: Job<Context, string> = defineJob({
  name: "deliver-mail",
  schema: z.uuid(),
  async run(ctx, id) {
    const mail = await ctx.db.outgoingMail.findUnique({ where: { id } });
    if (!mail) return;
    // A locked server may stay so for longer than the retries last, so waiting for it uses none of them.
    if (ctx.masterKey.locked) return ctx.jobs.enqueue(ctx.db, deliverMail, id, { delaySeconds: 60 });
    try {
      await send(ctx, mail);
    } catch (error) {
      const lastFailure = isAppError(error) ? error.code : "internal";
      await ctx.db.outgoingMail.updateMany({ where: { id }, data: { attempts: { increment: 1 }, lastFailure } });
      throw error;
    }
    await ctx.db.outgoingMail.deleteMany({ where: { id } });
  },
});
