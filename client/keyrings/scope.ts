import type { Connection } from "../connection";
import type { Directory } from "./directory";
import type { GrantChecks } from "./grant-checks";
import type { Secrets } from "./secrets";
import type { TrustKeeper } from "./trust";

/** What the parts of the keyring client share. */
export type Scope = {
  api: Connection["api"];
  communityId: string;
  memberId: string;
  trust: TrustKeeper;
  directory: Directory;
  secrets: Secrets;
  checks: GrantChecks;
};
