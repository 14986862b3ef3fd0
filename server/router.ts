import { adminRouter } from "./admin/router";
import { atRestRouter } from "./at-rest/router";
import { auditRouter } from "./audit/router";
import { authRouter } from "./auth/router";
import { boardRouter } from "./board/router";
import { chatRouter } from "./chat/router";
import { communityRouter } from "./community/router";
import { filesRouter } from "./files/router";
import { groupsRouter } from "./chat/groups/router";
import { importRouter } from "./import/router";
import { keyringsRouter } from "./keyrings/router";
import { liveRouter } from "./live/router";
import { mailRouter } from "./mail/router";
import { membersRouter } from "./members/router";
import { organisationsRouter } from "./organisations/router";
import { ownDataRouter } from "./own-data/router";
import { paymentsRouter } from "./ledger/payments/router";
import { accountsRouter } from "./ledger/accounts/router";
import { requestsRouter } from "./ledger/requests/router";
import { profilesRouter } from "./profiles/router";
import { sealedRouter } from "./sealed/router";
import { vaultRouter } from "./vault/router";
import { router } from "./trpc";

export const appRouter = router({
  accounts: accountsRouter,
  admin: adminRouter,
  atRest: atRestRouter,
  audit: auditRouter,
  auth: authRouter,
  board: boardRouter,
  chat: chatRouter,
  community: communityRouter,
  files: filesRouter,
  groups: groupsRouter,
  import: importRouter,
  keyrings: keyringsRouter,
  live: liveRouter,
  mail: mailRouter,
  members: membersRouter,
  organisations: organisationsRouter,
  ownData: ownDataRouter,
  payments: paymentsRouter,
  profiles: profilesRouter,
  requests: requestsRouter,
  sealed: sealedRouter,
  vault: vaultRouter,
});

export type AppRouter = typeof appRouter;
