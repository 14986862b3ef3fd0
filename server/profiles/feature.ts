import { profileNote } from "@/protocol/profiles/kinds";
import { Prisma } from "../db/generated/client";
import type { Feature } from "../feature";

export const profilesFeature: Feature = {
  sources: [
    {
      field: profileNote,
      idColumn: "memberId",
      readable: (viewerId) => Prisma.sql`
        SELECT "memberId" AS id, "notedAt" AS at, '/members/' || "memberId" AS href, note AS envelope, "memberId"
        FROM "Profile" JOIN "Member" owner ON owner.id = "memberId"
        WHERE owner.status IN ('active', 'invited') AND (
          owner.id = ${viewerId}::uuid OR EXISTS (SELECT FROM "Member" WHERE id = ${viewerId}::uuid AND role = 'admin'))`,
    },
  ],

  async eraseMember(tx, _ctx, memberId) {
    await tx.profile.deleteMany({ where: { memberId } });
  },
};
