import { STATUS_CODES } from "node:http";
import { createTranslator } from "use-intl/core";
import { languageChosenIn, languageOf, negotiateLocale } from "@/messages/languages";
import { loadMessages } from "@/messages/load";
import { showWait } from "@/protocol/durations";
import { toErrorReply } from "@/protocol/error-reply";
import { errorStatuses, type AppError } from "@/protocol/errors";
import { toTrpcErrorShape } from "@/server/platform/http/errors";
import type { Exchange } from "./exchange";
import { trpcPrefix } from "./procedures";

/** For when the pages themselves cannot be reached. Neither a request id nor a catalogue's sentence holds markup. */
async function errorPage({ ctx, request: { headers } }: Exchange, { code, details }: AppError): Promise<string> {
  const locale = languageOf(negotiateLocale(headers["accept-language"] ?? null, languageChosenIn(headers.cookie)));
  const t = createTranslator({ locale, messages: await loadMessages(locale) });
  function advice(): string {
    if (code === "rate_limited")
      return t("common.mustWait", { wait: showWait(Number(details.retryAfterSeconds), locale) });
    return errorStatuses[code] === 503 ? t("shell.errorPage.passing") : `<a href="/">${t("shell.errorPage.home")}</a>`;
  }
  return `<!doctype html>
<html lang="${locale}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${t("shell.errorPage.title")}</title>
<h1>${t("shell.errorPage.title")}</h1>
<p>${advice()}</p>
<p>${t("common.requestId", { id: ctx.request.id })}</p>
</html>`;
}

/** Answers in the form that the caller reads: a tRPC error, a page, or RFC 9457 problem details. */
export async function sendError(exchange: Exchange, error: AppError): Promise<void> {
  const { ctx, request, response } = exchange;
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
    send("text/html; charset=utf-8", await errorPage(exchange, error));
  } else {
    const problem = { type: "about:blank", title, status, ...toErrorReply(error, ctx.request.id) };
    send("application/problem+json", JSON.stringify(problem));
  }
}
