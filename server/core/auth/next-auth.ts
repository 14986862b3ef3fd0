/** next-auth on our own server. It sets the cookie for a ticket and clears it at sign-out; nothing else is mounted. */
import { Auth, type AuthConfig, skipCSRFCheck } from "@auth/core";
import Credentials from "next-auth/providers/credentials";
import { AUTH_PATH } from "@/protocol/auth/wire";
import { DAY_MS } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context } from "../context/context";
import type { Route } from "../context/feature";
import { cookieOf, cookieSecret } from "../credentials/cookie";
import { endSessions, redeemTicket } from "../credentials/sessions";

const bodyLimitBytes = 1024;

/** The database is used before next-auth runs, which would turn an outage into a redirect or a cleared cookie. */
function configFor(ctx: Context, sessionId: string | null): AuthConfig {
  return {
    basePath: AUTH_PATH,
    secret: cookieSecret(ctx),
    trustHost: true,
    // The pipeline has already refused any other origin; next-auth's own token would cost a round trip.
    skipCSRFCheck,
    session: { strategy: "jwt", maxAge: (limits.sessionDays * DAY_MS) / 1000 },
    cookies: { sessionToken: cookieOf(ctx, "session"), callbackUrl: cookieOf(ctx, "callback") },
    providers: [Credentials({ authorize: () => (sessionId ? { id: sessionId } : null) })],
    logger: { error: (error) => ctx.log.warn({ cause: error.name }, "next-auth refused a request") },
  };
}

/** `act` gives the session that the cookie is to carry from now on. */
function cookieRoute(action: string, act: (ctx: Context, form: URLSearchParams) => Promise<string | null>): Route {
  const path = `${AUTH_PATH}/${action}`;
  return {
    method: "POST",
    path,
    access: "public",
    bodyLimitBytes,
    async handle({ ctx, body, request, response }) {
      const form = new URLSearchParams(new TextDecoder().decode(body));
      const sessionId = await act(ctx, form);
      const headers = { cookie: request.headers.cookie ?? "" };
      const reply = await Auth(
        new Request(ctx.settings.publicUrl + path, { method: "POST", headers, body: new URLSearchParams() }),
        configFor(ctx, sessionId),
      );
      const prefix = `${cookieOf(ctx, "session").name}=`;
      const cookies = reply.headers.getSetCookie().filter((cookie) => cookie.startsWith(prefix));
      if (sessionId && cookies.length === 0) throw new Error("next-auth set no session cookie");
      response.writeHead(204, { "set-cookie": cookies }).end();
    },
  };
}

async function endOwnSession(ctx: Context): Promise<null> {
  const { viewer } = ctx;
  if (!viewer) return null;
  await transact(ctx.db, async (tx) => {
    await endSessions(tx, viewer.memberId, { only: viewer.sessionId });
    await audit(tx, ctx, { action: "auth.signed_out", subjectId: viewer.memberId });
  });
  return null;
}

export const cookieRoutes = [
  cookieRoute("callback/credentials", async (ctx, form) => {
    const sessionId = await redeemTicket(ctx.db, form.get("ticket") ?? "");
    if (!sessionId) throw new AppError("attempt_expired");
    // The new cookie replaces this browser's old one, whose session nobody could then sign out of.
    await endOwnSession(ctx);
    return sessionId;
  }),
  cookieRoute("signout", endOwnSession),
];
