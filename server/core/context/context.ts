import type { Logger } from "pino";
import type { MemberRole, MemberStatus } from "@/server/platform/db/generated/enums";
import type { Services } from "../start-up/services";

/** Who is signed in. */
export type Viewer = { memberId: string; sessionId: string; role: MemberRole; status: MemberStatus };

export type RequestInfo = { id: string; address: string | null; agent: string | null };

/** What one piece of work runs with: a request, a job or a command. Only a request has a viewer or an address. */
export type Context = Services & { request: RequestInfo; log: Logger; viewer: Viewer | null };

export type MemberContext = Context & { viewer: Viewer };
