import { createHash, timingSafeEqual } from "node:crypto";
import { AppError } from "@/protocol/errors";
import { sendError } from "./error-replies";
import type { Exchange } from "./exchange";

const digest = (text: string) => createHash("sha256").update(text).digest();

function answer({ response }: Exchange, text: string, contentType = "text/plain; charset=utf-8") {
  response.writeHead(200, { "content-type": contentType }).end(text);
}

async function serveReadiness(exchange: Exchange, ready: boolean) {
  // Starting or stopping is no failure, so it is not logged as one.
  if (!ready) return sendError(exchange, new AppError("unavailable"));
  if (!exchange.ctx.hub.isListening()) throw new AppError("unavailable");
  await exchange.ctx.pool.query("SELECT 1");
  answer(exchange, "ready\n");
}

async function serveMetrics(exchange: Exchange) {
  const { ctx, request, response } = exchange;
  const token = ctx.settings.metricsToken;
  if (!token) throw new AppError("not_found");
  if (!timingSafeEqual(digest(request.headers.authorization ?? ""), digest(`Bearer ${token}`))) {
    response.setHeader("www-authenticate", "Bearer");
    throw new AppError("signed_out");
  }
  answer(exchange, await ctx.metrics.render(), ctx.metrics.contentType);
}

/** What monitors ask for, by path. These need no session, and no rate limit applies. */
export const probes = new Map<string, (exchange: Exchange, ready: boolean) => Promise<void> | void>([
  ["/healthz", (exchange) => answer(exchange, "alive\n")],
  ["/readyz", serveReadiness],
  ["/metrics", serveMetrics],
]);
