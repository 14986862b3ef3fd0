import { initTRPC } from "@trpc/server";
import type { ErrorCode } from "@/protocol/errors";
import { toAppError, toTrpcErrorShape } from "@/server/platform/http/errors";
import { refuseNul } from "@/server/platform/http/input";
import type { RateLimitName } from "@/server/platform/settings/rate-limits";
import type { Access, Context } from "../context/context";
import { actingAs, auditRefusal } from "./levels";

export type ProcedureMeta = {
  /** Set by the procedure builders below, never by hand. */
  access?: Access;
  /** Raises the body limit to `limits.largeRequestBodyBytes`. */
  largeBody?: boolean;
  /** The limit that a member's mutation counts against: `write` if left out, and null for one that stores nothing more. */
  rate?: RateLimitName | null;
  /** The codes that it raises beyond those that any call can meet. */
  errors?: ErrorCode[];
  summary?: string;
};

const trpc = initTRPC
  .context<Context>()
  .meta<ProcedureMeta>()
  .create({
    isDev: false,
    errorFormatter: ({ error, ctx }) => toTrpcErrorShape(toAppError(error), ctx?.request.id),
  });

export const router = trpc.router;

const procedure = trpc.procedure.use(async ({ ctx, path, next }) => {
  const result = await next();
  if (!result.ok) await auditRefusal(ctx, toAppError(result.error), path);
  return result;
});

const withoutNul = trpc.middleware(async ({ getRawInput, next }) => {
  // Input that is absent or not JSON is the schema's to refuse, if the procedure has one.
  refuseNul(await getRawInput().catch(() => undefined));
  return next();
});

const restrictedTo = (access: Exclude<Access, "public">) =>
  procedure
    .meta({ access })
    .use(withoutNul)
    .use(({ ctx, next }) => next({ ctx: actingAs(ctx, access) }));

export const publicProcedure = procedure.meta({ access: "public" }).use(withoutNul);
/** Signed in, perhaps still awaiting approval. */
export const sessionProcedure = restrictedTo("session");
/** Only this level rations writes, so that no flood keeps anyone from securing their account, or staff from acting. */
export const memberProcedure = restrictedTo("member").use(async ({ ctx, type, meta, next }) => {
  const { rateLimiter, viewer } = ctx;
  if (meta?.rate) await rateLimiter.consume(meta.rate, viewer.memberId);
  else if (type === "mutation" && meta?.rate !== null) await rateLimiter.consumeInSteps("write", viewer.memberId, 1);
  return next();
});
/** Every admin is a moderator too. */
export const moderatorProcedure = restrictedTo("moderator");
export const adminProcedure = restrictedTo("admin");
