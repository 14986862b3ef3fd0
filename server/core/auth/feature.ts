import type { Feature } from "../context/feature";
import { endSessions } from "../credentials/sessions";
import { endLinksIssuedBy } from "./invitations";
import { cookieRoutes } from "./next-auth";
import { mailResetLink } from "./reset-links";
import { sweepExpired } from "./sweep";

export const authFeature: Feature = {
  routes: cookieRoutes,
  jobs: [mailResetLink, sweepExpired],
  async eraseMember(tx, _ctx, memberId) {
    // Their vaults and reset links go with the credential.
    await tx.credential.deleteMany({ where: { memberId } });
    await tx.invitation.deleteMany({ where: { memberId } });
    await endLinksIssuedBy(tx, memberId);
    await endSessions(tx, memberId);
  },
};
