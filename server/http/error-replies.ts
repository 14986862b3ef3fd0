import { STATUS_CODES } from "node:http";
import { toErrorReply } from "@/protocol/error-reply";
import { errorStatuses, type AppError } from "@/protocol/errors";
import { toTrpcErrorShape } from "./errors";
import type { Exchange } from "./exchange";
import { trpcPrefix } from "./procedures";

/** For when the pages themselves cannot be reached. A request id holds no markup. */
function errorPage(status: number, title: string, requestId: string): string {
  const passing = status === 503 || status === 429;
  return `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<h1>${title}</h1>
<p>${passing ? "Quiet Hours cannot answer just now. Reload this page in a minute." : 'This page cannot be shown. <a href="/">Go to the start page</a>.'}</p>
<p>Request id: ${requestId}</p>
</html>`;
}

/** Answers in the form that the caller reads: a tRPC error, a page, or RFC 9457 problem details. */
export function sendError({ ctx, request, response }: Exchange, error: AppError): void {
  // Half a reply must not look like a whole one.
  if (response.headersSent) return void response.destroy();

  const status = errorStatuses[error.code];
  const title = STATUS_CODES[status] ?? "Error";
  const send = (contentType: string, body: string) => {
    for (const name of ["content-disposition", "content-encoding", "content-range", "etag"])
      response.removeHeader(name);
    response.writeHead(status, {
      "content-type": contentType,
      "content-length": Buffer.byteLength(body),
      "cache-control": "no-store",
    });
    response.end(body);
  };

  if (request.url?.startsWith(trpcPrefix)) {
    send("application/json", JSON.stringify({ error: toTrpcErrorShape(error, ctx.request.id) }));
  } else if (!request.url?.startsWith("/api/") && request.headers.accept?.includes("text/html")) {
    send("text/html; charset=utf-8", errorPage(status, title, ctx.request.id));
  } else {
    const problem = { type: "about:blank", title, status, ...toErrorReply(error, ctx.request.id) };
    send("application/problem+json", JSON.stringify(problem));
  }
}
