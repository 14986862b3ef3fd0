import type { Feature } from "@/server/core/context/feature";
import { releaseInvitations } from "./invitations";

export const importFeature: Feature = {
  jobs: [releaseInvitations],

  /** Withdrawing an invitation undoes the import of its row, unless past payments would then come in a second time. */
  async eraseMember(tx, _ctx, memberId) {
    await tx.$executeRaw`
      DELETE FROM "ImportedMember" WHERE "memberId" = ${memberId}::uuid
        AND EXISTS (SELECT FROM "Member" WHERE id = ${memberId}::uuid AND status = 'invited')
        AND NOT EXISTS (
          SELECT FROM "Entry" e JOIN "Payment" p ON p.id = e."paymentId"
          WHERE e."accountId" = ${memberId}::uuid AND p.imported)`;
  },
};
