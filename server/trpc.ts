import { initTRPC } from "@trpc/server";
import type { ErrorCode } from "@/protocol/errors";
import type { Context } from "./context";
import { auditRefusal, requireAccess, type Access } from "./http/access";
import { toAppError, toTrpcErrorShape } from "./http/errors";

export type ProcedureMeta = {
  /** Set by the procedure builders below, never by hand. */
  access?: Access;
  /** Raises the body limit to `limits.largeRequestBodyBytes`. */
  largeBody?: boolean;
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

const restrictedTo = (access: Exclude<Access, "public">) =>
  procedure.meta({ access }).use(({ ctx, next }) => next({ ctx: { viewer: requireAccess(ctx.viewer, access) } }));

export const publicProcedure = procedure.meta({ access: "public" });
/** Signed in, perhaps still awaiting approval. */
export const sessionProcedure = restrictedTo("session");
export const memberProcedure = restrictedTo("member");
/** Every admin is a moderator too. */
export const moderatorProcedure = restrictedTo("moderator");
export const adminProcedure = restrictedTo("admin");
