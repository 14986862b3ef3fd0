import { router } from "./core/access/procedures";
import { authRouter } from "./core/auth/router";
import { communityRouter } from "./core/community/router";
import { keyringsRouter } from "./core/keyrings/router";
import { liveRouter } from "./core/live/router";
import { mailRouter } from "./core/mail/router";
import { membersRouter } from "./core/members/router";
import { sealedRouter } from "./core/sealed/router";
import { vaultRouter } from "./core/vault/router";
import { adminRouter } from "./features/admin/router";
import { atRestRouter } from "./features/at-rest/router";
import { auditRouter } from "./features/audit/router";
import { boardRouter } from "./features/board/router";
import { groupsRouter } from "./features/chat/groups/router";
import { chatRouter } from "./features/chat/router";
import { filesRouter } from "./features/files/router";
import { importRouter } from "./features/import/router";
import { accountsRouter } from "./features/ledger/accounts/router";
import { paymentsRouter } from "./features/ledger/payments/router";
import { requestsRouter } from "./features/ledger/requests/router";
import { organisationsRouter } from "./features/organisations/router";
import { ownDataRouter } from "./features/own-data/router";
import { profilesRouter } from "./features/profiles/router";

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
