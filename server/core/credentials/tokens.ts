import { toBase64, utf8 } from "@/protocol/bytes";
import { hash } from "@/protocol/crypto/hash";
import { randomSecret } from "@/protocol/crypto/secret";
import { addressKey } from "@/server/platform/rate-limits/limiter";
import type { Context } from "../context/context";

export const unexpired = () => ({ expiresAt: { gt: new Date() } });

/** The database holds only this, so a dump opens no link and no session. */
export const hashToken = (token: string) => hash(utf8(token));

export function newToken() {
  const token = toBase64(randomSecret());
  return { token, tokenHash: hashToken(token) };
}

/** The token follows "#", which browsers send to nobody, so it reaches no proxy's log. */
export function linkTo(ctx: Context, page: "set-up" | "sign-up" | "reset", token: string): string {
  return `${ctx.settings.publicUrl}/${page}#${token}`;
}

/** Only a check that fails counts against the caller's address, so a hall full of invited neighbours can share one. */
export async function checkingLink<Found>(ctx: Context, check: () => Promise<Found>): Promise<Found> {
  await ctx.rateLimiter.consume("tokenCheck", addressKey(ctx));
  const found = await check();
  await ctx.rateLimiter.refund("tokenCheck", addressKey(ctx));
  return found;
}
