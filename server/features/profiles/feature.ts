import { profileNote } from "@/protocol/profiles/kinds";
import { memberDeletedTopic } from "@/protocol/profiles/topic";
import type { Feature } from "@/server/core/context/feature";
import { publish } from "@/server/core/live/publish";
import { Prisma } from "@/server/platform/db/generated/client";

export const profilesFeature: Feature = {
  sources: [
    {
      field: profileNote,
      idColumn: "memberId",
      // An admin reads the others' one at a time, which the audit log records.
      readable: (viewerId) => Prisma.sql`
        SELECT "memberId" AS id, "notedAt" AS at, '/members/' || "memberId" AS href, note AS envelope, "memberId"
        FROM "Profile" WHERE "memberId" = ${viewerId}::uuid`,
    },
  ],

  async eraseMember(tx, _ctx, memberId) {
    await tx.profile.deleteMany({ where: { memberId } });
    await publish(tx, "everyone", memberDeletedTopic, {});
  },
};
