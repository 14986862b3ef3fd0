import type { AnyTRPCRouter } from "@trpc/server";
import type { LRUCache } from "lru-cache";
import type { Pool } from "pg";
import type { Logger } from "pino";
import type { Hash } from "@/protocol/crypto/hash";
import type { Keyring } from "@/protocol/keyrings/keyring";
import type { MasterKey } from "@/server/platform/at-rest/master-key";
import type { Database } from "@/server/platform/db/client";
import type { MemberRole, MemberStatus } from "@/server/platform/db/generated/enums";
import type { Jobs } from "@/server/platform/jobs/jobs";
import type { Hub } from "@/server/platform/live/hub";
import type { Metrics } from "@/server/platform/monitoring/metrics";
import type { RateLimiter } from "@/server/platform/rate-limits/limiter";
import type { Secrets } from "@/server/platform/settings/secrets";
import type { Settings } from "@/server/platform/settings/settings";
import type { Feature } from "./feature";

/** What only the top of the server knows, and hands down at start. */
export type App = { features: Feature[]; router: AnyTRPCRouter };

/** What one process holds for as long as it runs. */
export type Services = App & {
  settings: Settings;
  secrets: Secrets;
  communityId: string;
  db: Database;
  pool: Pool;
  log: Logger;
  masterKey: MasterKey;
  jobs: Jobs<Context>;
  hub: Hub;
  rateLimiter: RateLimiter;
  metrics: Metrics;
  /** The logs that this node has verified, by head. */
  verifiedLogs: LRUCache<Hash, Keyring>;
};

/** Who may call a procedure or a route. Each level is narrower than the one before. */
export type Access = "public" | "session" | "member" | "moderator" | "admin";

/** Who is signed in. */
export type Viewer = { memberId: string; sessionId: string; role: MemberRole; status: MemberStatus };

export type RequestInfo = { id: string; address: string | null; agent: string | null };

/** What one piece of work runs with: a request, a job or a command. Only a request has a viewer or an address. */
export type Context = Services & { request: RequestInfo; log: Logger; viewer: Viewer | null };

export type MemberContext = Context & { viewer: Viewer };
