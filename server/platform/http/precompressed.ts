import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import { packageRoot } from "../system/folders";

/** No folder's name has a dot, so the path cannot climb out. */
const assetPath = /^\/_next\/(static\/(?:[\w-]+\/)*[\w~.-]+\.(js|css))(?:\?|$)/;

/** Answers with the build's Brotli copy of an asset, smaller than the gzip that Next.js would make. False if it cannot. */
export async function servePrecompressed(request: IncomingMessage, response: ServerResponse): Promise<boolean> {
  const [, file, extension] = assetPath.exec(request.url ?? "") ?? [];
  if (!file || !/\bbr\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(String(request.headers["accept-encoding"]))) return false;
  const bytes = await readFile(path.join(packageRoot, ".next", `${file}.br`)).catch(() => null);
  if (!bytes) return false;
  response.writeHead(200, {
    "cache-control": "public, max-age=31536000, immutable",
    "content-encoding": "br",
    "content-length": bytes.length,
    "content-type": `${extension === "js" ? "text/javascript" : "text/css"}; charset=utf-8`,
    vary: "accept-encoding",
  });
  response.end(bytes);
  return true;
}
