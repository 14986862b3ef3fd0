import * as z from "zod";
import { languages } from "@/messages/languages";
import { timeZoneSchema } from "@/protocol/community-settings";
import type { contactSchema, publicProfileSchema } from "@/protocol/profiles/profile";
import { foldForSearch } from "@/protocol/search-text";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import { transact } from "@/server/platform/db/client";

export async function getOwnProfile(ctx: MemberContext) {
  const member = await ctx.db.member.findUniqueOrThrow({
    where: { id: ctx.viewer.memberId },
    include: { profile: { omit: { note: true } } },
  });
  const { about = "", skills = "", showEmail = false, showPhone = false, showAddress = false } = member.profile ?? {};
  return {
    name: member.name,
    about,
    skills,
    contact: unlessLocked(() => ({
      email: member.email ?? "",
      phone: member.phone ?? "",
      address: member.address ?? "",
      showEmail,
      showPhone,
      showAddress,
    })),
  };
}

export function savePublicProfile(ctx: MemberContext, { name, about, skills }: z.infer<typeof publicProfileSchema>) {
  const { memberId } = ctx.viewer;
  const profile = { about, skills, searchText: foldForSearch(`${skills}\n${about}`) };
  return transact(ctx.db, async (tx) => {
    const renamed = await tx.member.updateMany({
      where: { id: memberId, name: { not: name } },
      data: { name, searchName: foldForSearch(name) },
    });
    await tx.profile.upsert({ where: { memberId }, create: { memberId, ...profile }, update: profile });
    // Others go by the name when they pay, so a change of name leaves a trace.
    if (renamed.count > 0)
      await audit(tx, ctx, { action: "member.updated", subjectId: memberId, details: { changed: "name" } });
  });
}

export function saveContact(ctx: MemberContext, { phone, address, ...shown }: z.infer<typeof contactSchema>) {
  const { memberId } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    await tx.member.update({
      where: { id: memberId },
      data: { phone: phone || null, address: address || null },
      select: { id: true },
    });
    await tx.profile.upsert({ where: { memberId }, create: { memberId, ...shown }, update: shown });
    await audit(tx, ctx, { action: "member.updated", subjectId: memberId, details: { changed: "contact", ...shown } });
  });
}

export const preferencesSchema = z.object({
  /** The language of mail. */
  locale: z.enum(languages),
  /** Null follows each device. */
  timeZone: timeZoneSchema.nullable(),
});

export async function savePreferences(ctx: MemberContext, data: z.infer<typeof preferencesSchema>) {
  await transact(ctx.db, (tx) => tx.member.updateMany({ where: { id: ctx.viewer.memberId }, data }));
}
