import { profileNote } from "@/protocol/profiles/kinds";
import { memberDeletedTopic } from "@/protocol/profiles/profile";
import type { Feature } from "@/server/core/context/feature";
import { defineNote, hrefOf } from "@/server/core/context/source";
import { publish } from "@/server/core/live/publish";
import { hasRole } from "@/server/core/members/roles";
import { query } from "@/server/platform/db/typed";
import { listed } from "./directory";

/** For its member and the admins. */
const note = defineNote(profileNote, {
  idColumn: "memberId",
  about: "memberId",
  personal: true,
  readable: (viewerId) =>
    query
      .selectFrom("Member")
      .leftJoin("Profile", "memberId", "id")
      .where(({ eb, or }) =>
        or([eb("id", "=", viewerId), eb("status", "in", listed.status.in).and(hasRole(viewerId, "admin"))]),
      )
      .select(["id", "id as memberId", "note as envelope"])
      .select(({ fn, ref }) => [fn.coalesce("notedAt", "createdAt").as("at"), hrefOf("/members/", ref("id"))]),
  async onWrite(tx, memberId) {
    await tx.profile.createMany({ data: { memberId }, skipDuplicates: true });
    await tx.profile.updateMany({ where: { memberId }, data: { notedAt: new Date() } });
  },
});

export const profilesFeature: Feature = {
  sources: [note],

  async eraseMember(tx, _ctx, memberId) {
    await tx.profile.deleteMany({ where: { memberId } });
    await publish(tx, "everyone", memberDeletedTopic, {});
  },
};
