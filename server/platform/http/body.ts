import type { IncomingMessage } from "node:http";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";

/** @throws AppError `too_large`, on the request's word, before a byte of its body is read. */
export function refuseLongBody(request: IncomingMessage, limitBytes: number): void {
  if (Number(request.headers["content-length"] ?? 0) > limitBytes) throw new AppError("too_large", { limitBytes });
}

/**
 * What comes after the limit is dropped unread. The connection stays open, so that the sender hears why.
 * @throws AppError `too_large`, or `malformed` if the sender breaks off or stalls
 */
export async function readBody(request: IncomingMessage, limitBytes: number): Promise<Buffer<ArrayBuffer>> {
  refuseLongBody(request, limitBytes);
  if (request.destroyed) throw new AppError("malformed");
  const stall = setTimeout(() => request.destroy(new Error("Stalled")), limits.stalledTransferSeconds * 1000);
  return new Promise<Buffer<ArrayBuffer>>((resolve, reject) => {
    let chunks: Buffer[] = [];
    let byteCount = 0;
    const keep = (chunk: Buffer) => {
      stall.refresh();
      chunks.push(chunk);
      byteCount += chunk.length;
      if (byteCount <= limitBytes) return;
      chunks = [];
      request.off("data", keep);
      reject(new AppError("too_large", { limitBytes }));
    };
    request.on("data", keep);
    request.once("end", () => resolve(Buffer.concat(chunks.splice(0))));
    request.once("error", () => reject(new AppError("malformed")));
  }).finally(() => clearTimeout(stall));
}
