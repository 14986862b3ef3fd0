import type { Feature } from "@/server/core/context/feature";
import { openMemberAccounts } from "./accounts/open";
import { ledgerSources } from "./readers";
import { settleAccount } from "./system-entries";

export const ledgerFeature: Feature = {
  addMembers: openMemberAccounts,
  eraseMember: (tx, _ctx, memberId) => settleAccount(tx, memberId),
  sources: ledgerSources,
};
