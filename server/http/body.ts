import type { IncomingMessage } from "node:http";
import { AppError } from "@/protocol/errors";

/** @throws AppError `too_large`, on the request's word, before a byte of its body is read. */
export function refuseLongBody(request: IncomingMessage, limitBytes: number): void {
  if (Number(request.headers["content-length"] ?? 0) > limitBytes) throw new AppError("too_large", { limitBytes });
}

/**
 * What comes after the limit is dropped unread. The connection stays open, so that the sender hears why.
 * @throws AppError `too_large`, or `malformed` if the sender breaks off
 */
export async function readBody(request: IncomingMessage, limitBytes: number): Promise<Buffer<ArrayBuffer>> {
  refuseLongBody(request, limitBytes);
  if (request.destroyed) throw new AppError("malformed");
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] = [];
    let byteCount = 0;
    const keep = (chunk: Buffer) => {
      chunks.push(chunk);
      byteCount += chunk.length;
      if (byteCount <= limitBytes) return;
      chunks = [];
      request.off("data", keep);
      reject(new AppError("too_large", { limitBytes }));
    };
    request.on("data", keep);
    request.once("end", () => resolve(Buffer.concat(chunks)));
    request.once("error", () => reject(new AppError("malformed")));
  });
}

/** Whether JSON text nests deeper than this. It is not parsed, so depth costs nothing. */
export function nestsDeeperThan(json: string, mostLevels: number): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const char = json[index];
    if (char === '"') inString = !inString;
    else if (inString) index += char === "\\" ? 1 : 0;
    else if (char === "}" || char === "]") depth--;
    else if ((char === "{" || char === "[") && ++depth > mostLevels) return true;
  }
  return false;
}
