import { createHmac } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Pool } from "pg";
import { AppError } from "@/protocol/errors";
import type { RateLimitName } from "../settings/rate-limits";
import type { Secrets } from "../settings/secrets";
import type { Settings } from "../settings/settings";

/** All methods take a database connection of their own, so call them outside any transaction. */
export type RateLimiter = {
  /** Counts one attempt. @throws AppError `rate_limited`, with `details.retryAfterSeconds` */
  consume(name: RateLimitName, key: string): Promise<void>;
  /** Takes back an attempt that turned out well. */
  refund(name: RateLimitName, key: string): Promise<void>;
  /** For limits on frequent calls. Counts in memory and shares the count in steps, so most calls cost no query. */
  consumeInSteps(name: RateLimitName, key: string, calls: number): Promise<void>;
};

const stepsPerWindow = 20;
const mostCallersInMemory = 50_000;
const pruneIntervalMs = 10 * 60_000;

/** Writes nothing once the limit is reached, so a refused attempt neither counts nor prolongs the wait. */
const countSql = `
  INSERT INTO "RateLimit" AS old (key, count, "resetsAt") VALUES ($1, $2, now() + make_interval(secs => $3))
  ON CONFLICT (key) DO UPDATE SET
    count = excluded.count + CASE WHEN old."resetsAt" > now() THEN old.count ELSE 0 END,
    "resetsAt" = CASE WHEN old."resetsAt" > now() THEN old."resetsAt" ELSE excluded."resetsAt" END
  WHERE old."resetsAt" <= now() OR old.count < $4`;

const waitSql = `SELECT ceil(extract(epoch FROM "resetsAt" - now()))::int AS seconds FROM "RateLimit" WHERE key = $1`;

const rateLimited = (retryAfterSeconds: number) => new AppError("rate_limited", { retryAfterSeconds });

export function createRateLimiter(services: { settings: Settings; secrets: Secrets; pool: Pool }): RateLimiter {
  const { settings, secrets, pool } = services;
  const hashKey = secrets.derive("rate limit keys");
  const rowKey = (name: RateLimitName, key: string) =>
    createHmac("sha256", hashKey).update(`${name}:${key}`).digest("base64url");
  const callers = new LRUCache<string, { unshared: number; blockedUntilMs: number }>({ max: mostCallersInMemory });
  let prunedAtMs = Date.now();

  /** Returns the seconds to wait: zero if the attempts were counted. */
  async function add(name: RateLimitName, key: string, attempts: number): Promise<number> {
    if (Date.now() - prunedAtMs > pruneIntervalMs) {
      prunedAtMs = Date.now();
      await pool.query(`DELETE FROM "RateLimit" WHERE "resetsAt" < now()`);
    }
    const { count, windowSeconds } = settings.rateLimits[name];
    const counted = await pool.query(countSql, [rowKey(name, key), attempts, windowSeconds, count]);
    if (counted.rowCount === 1) return 0;
    const wait = await pool.query<{ seconds: number }>(waitSql, [rowKey(name, key)]);
    return Math.min(Math.max(wait.rows[0]?.seconds ?? 1, 1), windowSeconds);
  }

  return {
    async consume(name, key) {
      const waitSeconds = await add(name, key, 1);
      if (waitSeconds > 0) throw rateLimited(waitSeconds);
    },

    async refund(name, key) {
      await pool.query(`UPDATE "RateLimit" SET count = count - 1 WHERE key = $1 AND count > 0`, [rowKey(name, key)]);
    },

    async consumeInSteps(name, key, calls) {
      const caller = callers.get(`${name}:${key}`) ?? { unshared: 0, blockedUntilMs: 0 };
      callers.set(`${name}:${key}`, caller);
      const blockedMs = caller.blockedUntilMs - Date.now();
      if (blockedMs > 0) throw rateLimited(Math.ceil(blockedMs / 1000));

      const attempts = caller.unshared + calls;
      const isStep = attempts >= settings.rateLimits[name].count / stepsPerWindow;
      caller.unshared = isStep ? 0 : attempts;
      const waitSeconds = isStep ? await add(name, key, attempts) : 0;
      if (waitSeconds === 0) return;
      caller.blockedUntilMs = Date.now() + waitSeconds * 1000;
      throw rateLimited(waitSeconds);
    },
  };
}

/** The caller's address as limits count it. One IPv6 subscriber has a whole /64, so that counts as one address. */
export function addressKey({ request: { address } }: { request: { address: string | null } }): string {
  if (!address?.includes(":")) return address ?? "unknown";
  const [head = [], tail = []] = address.split("::").map((half) => (half === "" ? [] : half.split(":")));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => "0");
  const network = [...head, ...zeros, ...tail].slice(0, 4);
  return network.map((group) => parseInt(group, 16).toString(16)).join(":");
}
