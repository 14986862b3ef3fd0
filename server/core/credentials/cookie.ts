/** next-auth's cookie, which carries the id of a session row and nothing else. */
import { LRUCache } from "lru-cache";
import { getToken } from "next-auth/jwt";
import { toBase64 } from "@/protocol/bytes";
import type { Services } from "../context/context";

/** Cookies ignore ports, so each community names its own and several can share a host. */
export function cookieOf({ communityId, settings }: Services, use: "session" | "callback") {
  const secure = settings.publicUrl.startsWith("https:");
  return {
    name: `${secure ? "__Host-" : ""}quiet-hours.${communityId.slice(0, 8)}.${use}`,
    options: { httpOnly: true, sameSite: "lax", path: "/", secure } as const,
  };
}

export const cookieSecret = (services: Services) => toBase64(services.secrets.derive("session cookie"));

/** Decrypting a cookie costs more than the query that follows it. Whether the session still lives is never cached. */
const decrypted = new WeakMap<Services["secrets"], LRUCache<string, string>>();

export async function sessionIdIn(services: Services, cookieHeader: string): Promise<string | null> {
  const prefix = `${cookieOf(services, "session").name}=`;
  const cookie = cookieHeader
    .split(";")
    .map((part) => part.trim())
    .find((part) => part.startsWith(prefix));
  if (!cookie) return null;

  const cache = decrypted.get(services.secrets) ?? new LRUCache<string, string>({ max: 20_000 });
  decrypted.set(services.secrets, cache);
  const known = cache.get(cookie);
  if (known) return known;

  const req = { headers: { cookie } };
  const token = await getToken({ req, cookieName: prefix.slice(0, -1), secret: cookieSecret(services) });
  if (token?.sub) cache.set(cookie, token.sub);
  return token?.sub ?? null;
}
