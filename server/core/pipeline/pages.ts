import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { AppError } from "@/protocol/errors";
import { refuseLongBody } from "@/server/platform/http/body";
import { assetPolicy, pagePolicy } from "@/server/platform/http/headers";
import { auditRefusal, hasAccess } from "../access/levels";
import { identify, type Exchange } from "./exchange";
import { pathParts } from "./routes";

export type PageOptions = {
  /** Next's request handler. Without it there is only the API. */
  pages?: (request: IncomingMessage, response: ServerResponse) => Promise<void>;
  /** Lets Next's development tools run. */
  development?: boolean;
};

const publicSections = new Set(["", "sign-in", "sign-up", "set-up", "recover", "reset", "help"]);
const assetPath = /^\/(_next\/|__nextjs)/;
/** The icon, the manifest and the like. */
const rootFilePath = /^\/[\w.-]+\.\w+$/;

/** Ids and tokens in a page's path stay out of the log. */
const maskPath = (parts: string[]) => parts.map((part) => (/^[a-z-]{0,20}$/.test(part) ? part : ":id")).join("/");

/** Pages hold no member's data, which comes through the API alone. The guards here spare a visitor a useless page. */
export async function servePage(exchange: Exchange, url: URL, { pages, development = false }: PageOptions) {
  const { ctx, request, response } = exchange;
  if (!development) {
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.setHeader("allow", "GET, HEAD");
      throw new AppError("method_not_allowed");
    }
    refuseLongBody(request, 0);
  }

  if (assetPath.test(url.pathname)) {
    exchange.route = "asset";
    exchange.kind = "probe";
    // Next marks its hashed files immutable, and compresses them.
    response.removeHeader("cache-control");
    response.setHeader("content-security-policy", assetPolicy);
  } else {
    const parts = pathParts(url);
    const section = parts[1] ?? "";
    exchange.route = maskPath(parts.slice(0, 6));
    exchange.routeGroup = "page";

    if (!publicSections.has(section) && !rootFilePath.test(url.pathname)) {
      await identify(exchange);
      if (!ctx.viewer) return redirectToSignIn(response, url);
      if (section === "admin" && !hasAccess(ctx.viewer, "admin")) {
        await auditRefusal(ctx, new AppError("forbidden"), exchange.route);
        request.url = `/no-such-page${url.search}`;
      }
    }

    const nonce = randomBytes(16).toString("base64");
    const policy = pagePolicy(nonce, development);
    response.setHeader("content-security-policy", policy);
    // Next finds the nonce for its own scripts in the request's policy. The root layout reads the other two.
    Object.assign(request.headers, {
      "content-security-policy": policy,
      "x-nonce": nonce,
      "x-request-id": ctx.request.id,
    });
  }

  if (!pages) throw new AppError("not_found");
  await pages(request, response);
}

function redirectToSignIn(response: ServerResponse, url: URL): void {
  const destination = new URL(url);
  // Next's cache key for a navigation inside the app.
  destination.searchParams.delete("_rsc");
  const query = new URLSearchParams({ next: destination.pathname + destination.search });
  response.writeHead(307, { location: `/sign-in?${query.toString()}` }).end();
}
