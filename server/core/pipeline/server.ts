import { createServer } from "node:http";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { refuseCrossOrigin, setCommonHeaders } from "@/server/platform/http/headers";
import { createInFlight } from "@/server/platform/http/in-flight";
import { auditRefusal } from "../access/levels";
import type { Services } from "../context/context";
import { declaredProcedures } from "./declared-procedures";
import { sendError } from "./error-replies";
import { beginExchange, noteFailure, releaseWhenClosed, type Exchange } from "./exchange";
import { servePage, type PageOptions } from "./pages";
import { probes } from "./probes";
import { serveProcedures, trpcPrefix } from "./procedures";
import { serveRoute } from "./routes";

/** Leaves time to stop jobs and the database within the ten seconds that supervisors commonly allow. */
const drainMs = 6000;
const drainSweepMs = 50;
/** Longer than a proxy keeps an idle connection, or it would send a request down one that is closing. */
const keepAliveMs = 65_000;

/** The one pipeline that pages, procedures and routes all pass through. The caller makes `server` listen. */
export function createHttpServer(services: Services, options: PageOptions & { ready?: boolean } = {}) {
  const publicUrl = new URL(services.settings.publicUrl);
  const routes = services.features.flatMap((feature) => feature.routes ?? []);
  const procedures = new Map(declaredProcedures(services.router).map((procedure) => [procedure.path, procedure]));
  const inFlight = createInFlight();
  let ready = options.ready ?? true;

  async function dispatch(exchange: Exchange): Promise<void> {
    const { request, response } = exchange;
    setCommonHeaders(response, publicUrl);
    const target = request.url ?? "";
    if (target.length > limits.requestUrlBytes) throw new AppError("too_large", { limitBytes: limits.requestUrlBytes });
    if (!target.startsWith("/")) throw new AppError("malformed");
    const url = new URL(publicUrl.origin + target);
    refuseCrossOrigin(request, publicUrl);

    const probe = probes.get(url.pathname);
    if (probe) {
      exchange.route = url.pathname;
      exchange.kind = "probe";
      return probe(exchange, ready);
    }
    if (url.pathname.startsWith(trpcPrefix)) return serveProcedures(exchange, url, procedures);
    if (url.pathname.startsWith("/api/")) return serveRoute(exchange, url, routes);
    return servePage(exchange, url, options);
  }

  const server = createServer({ keepAliveTimeout: keepAliveMs }, (request, response) => {
    const exchange = beginExchange(services, inFlight, request, response);
    void dispatch(exchange)
      .catch(async (thrown: unknown) => {
        const error = noteFailure(exchange, thrown);
        await auditRefusal(exchange.ctx, error, exchange.route);
        await sendError(exchange, error);
      })
      .finally(() => releaseWhenClosed(exchange));
  });

  /** Takes no more connections, ends live streams, and gives requests under way a few seconds to finish. */
  async function close(): Promise<void> {
    ready = false;
    // A request under way may still open a stream, or leave its connection idle.
    const sweep = setInterval(() => {
      services.hub.endAllStreams();
      server.closeIdleConnections();
    }, drainSweepMs);
    const deadline = setTimeout(() => server.closeAllConnections(), drainMs);
    await new Promise((resolve) => server.close(resolve));
    clearInterval(sweep);
    clearTimeout(deadline);
  }

  const setReady = (isReady: boolean) => void (ready = isReady);
  return { server, setReady, close };
}
