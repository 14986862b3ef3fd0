import { AppError } from "@/protocol/errors";
import { refuseLongBody } from "@/server/platform/http/body";
import { actingAs, requireAccess } from "../access/levels";
import type { Route } from "../context/feature";
import { holdBytes, identify, receive, type Exchange } from "./exchange";

function matchPath(pattern: string, parts: string[]): Record<string, string> | null {
  const expected = pattern.split("/");
  const params: Record<string, string> = {};
  for (const [index, name] of expected.entries()) {
    const part = parts[index];
    if (part === undefined) return null;
    if (name.startsWith(":") && part !== "") params[name.slice(1)] = part;
    else if (name !== part) return null;
  }
  return parts.length === expected.length ? params : null;
}

/** @throws AppError `malformed` */
export function pathParts(url: URL): string[] {
  try {
    return url.pathname.split("/").map(decodeURIComponent);
  } catch {
    throw new AppError("malformed");
  }
}

export async function serveRoute(exchange: Exchange, url: URL, routes: Route[]): Promise<void> {
  const { ctx, request, response } = exchange;
  const parts = pathParts(url);
  const matches = routes.flatMap((route) => {
    const params = matchPath(route.path, parts);
    return params ? [{ route, params }] : [];
  });
  if (matches.length === 0) throw new AppError("not_found");
  const match = matches.find(({ route }) => route.method === request.method);
  if (!match) {
    response.setHeader("allow", matches.map(({ route }) => route.method).join(", "));
    throw new AppError("method_not_allowed");
  }

  const { route, params } = match;
  exchange.route = route.path;
  if (request.headers["transfer-encoding"]) throw new AppError("malformed", { expected: "content-length" });
  refuseLongBody(request, route.bodyLimitBytes ?? 0);
  await identify(exchange);
  // Asked again below. This spares the server the body of someone who will be refused anyway.
  if (route.access !== "public") requireAccess(ctx.viewer, route.access);

  const body = await receive(exchange, route.bodyLimitBytes ?? 0);
  const call = { params, url, body, request, response, holdBytes: (bytes: number) => holdBytes(exchange, bytes) };
  if (route.access === "public") await route.handle({ ...call, ctx });
  else await route.handle({ ...call, ctx: { ...ctx, ...actingAs(ctx, route.access) } });
}
