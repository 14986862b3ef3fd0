import { createTranslator } from "use-intl/core";
import * as z from "zod";
import { languageOf } from "@/messages/languages";
import { loadMessages } from "@/messages/load";
import type { Member } from "@/server/platform/db/generated/client";
import type { RenderedMail } from "@/server/platform/mail/smtp";
import { readCommunity } from "../community/community";
import type { Context } from "../context/context";

export const mailValuesSchema = z.record(z.string(), z.union([z.string(), z.number()]));
export type MailValues = z.infer<typeof mailValuesSchema>;

const templatesSchema = z.object({ mail: z.record(z.string(), z.object({ subject: z.string(), body: z.string() })) });

/** The best guess for someone who has never signed in, such as the reader of an invitation. */
async function firstAdminLocale({ db }: Context) {
  const admin = await db.member.findFirst({
    where: { role: "admin", status: "active", locale: { not: null } },
    orderBy: { createdAt: "asc" },
    select: { locale: true },
  });
  return admin?.locale;
}

/** Plain text only, so that a name stays text. @throws if the template or one of its values is missing. */
export async function renderMail(
  ctx: Context,
  template: string,
  member: Pick<Member, "name" | "locale"> | null,
  values: MailValues,
): Promise<RenderedMail> {
  const community = await readCommunity(ctx.db);
  const locale = languageOf(member?.locale ?? (await firstAdminLocale(ctx)));
  const messages = templatesSchema.parse(await loadMessages(locale)).mail[template];
  if (!messages) throw new Error(`There is no mail template ${template}`);
  const translate = createTranslator({
    locale,
    messages,
    onError(error) {
      throw new Error(`The mail template ${template} cannot be rendered: ${error.code}`);
    },
  });
  const all = { community: community.name, url: ctx.settings.publicUrl, name: member?.name ?? "", ...values };
  return {
    senderName: community.name,
    subject: translate("subject", all),
    text: translate("body", all),
  };
}
