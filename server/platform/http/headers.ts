import type { IncomingMessage, ServerResponse } from "node:http";
import { AppError } from "@/protocol/errors";

const commonHeaders = Object.entries({
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=(), payment=(), usb=()",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
});

/** The strictest headers, for every reply. Pages and assets then loosen the two that they must. */
export function setCommonHeaders(response: ServerResponse, publicUrl: URL): void {
  for (const [name, value] of commonHeaders) response.setHeader(name, value);
  if (publicUrl.protocol === "https:") response.setHeader("strict-transport-security", "max-age=63072000");
}

/** A worker runs under the policy that its own script came with, and loads its chunks without a nonce. */
export const assetPolicy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; frame-ancestors 'none'";

export function pagePolicy(nonce: string, development: boolean): string {
  return [
    "default-src 'none'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic' 'wasm-unsafe-eval'${development ? " 'unsafe-eval'" : ""}`,
    `style-src 'self' ${development ? "'unsafe-inline'" : `'nonce-${nonce}'`}`,
    // React renders positions and sizes as style attributes, which cannot carry a nonce.
    "style-src-attr 'unsafe-inline'",
    // Opened pictures and recordings exist only as blobs.
    "img-src 'self' blob: data:",
    "media-src 'self' blob:",
    "font-src 'self'",
    "connect-src 'self'",
    "worker-src 'self'",
    // A large download is a hidden frame that our service worker answers.
    "frame-src 'self'",
    "manifest-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

function isOwnOrigin(origin: string, request: IncomingMessage, publicUrl: URL): boolean {
  if (!URL.canParse(origin)) return false;
  const { host } = new URL(origin);
  // The server may be reached under a second name, as 127.0.0.1 is for localhost.
  return host === publicUrl.host ? origin === publicUrl.origin : host === request.headers.host;
}

/**
 * Browsers name the origin of every request that can change state. Scripts name none, and hold nobody else's cookie.
 * @throws AppError `cross_origin`
 */
export function refuseCrossOrigin(request: IncomingMessage, publicUrl: URL): void {
  if (request.method === "GET" || request.method === "HEAD") return;
  const { origin, "sec-fetch-site": site } = request.headers;
  const fromElsewhere = site === "cross-site" || site === "same-site";
  if (fromElsewhere || (origin !== undefined && !isOwnOrigin(origin, request, publicUrl))) {
    throw new AppError("cross_origin");
  }
}
