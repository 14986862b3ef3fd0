/** Saves content as an ordinary browser download. public/save-worker.js is the other end of a streamed one. */
import { hold } from "@/client/files/download";
import { visibleName } from "@/client/files/names";
import type { Bytes } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { saveFile } from "../ui/save-file";
import { warnOnLeaving } from "../ui/warn-on-leaving";

type Download = { name: string; content: AsyncIterator<Bytes>; sizeBytes?: number };

const SCOPE = "/saving/";
/** A browser stops a service worker that has had no event for half a minute. */
const PING_MS = 10_000;
/** Long enough for the browser to have taken the download over from the frame. */
const KEEP_FRAME_MS = 60_000;

/** Null where service workers are missing or turned off, as in some private windows. */
async function saveWorker(): Promise<ServiceWorker | null> {
  try {
    const registration = await navigator.serviceWorker.register("/save-worker.js", { scope: SCOPE });
    const worker = registration.installing ?? registration.waiting ?? registration.active;
    while (worker && worker.state !== "activated" && worker.state !== "redundant") {
      await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
    }
    return registration.active;
  } catch {
    return null;
  }
}

function headersFor({ name, sizeBytes }: Download): Record<string, string> {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (char) => `%${char.charCodeAt(0).toString(16)}`);
  return {
    "content-type": "application/octet-stream",
    "content-disposition": `attachment; filename*=UTF-8''${encoded}`,
    "content-security-policy": "default-src 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
    ...(sizeBytes === undefined ? {} : { "content-length": String(sizeBytes) }),
  };
}

/** The worker asks for each piece, so a slow disk slows the fetching and nothing piles up. */
async function stream(worker: ServiceWorker, download: Download, held: Bytes[], signal?: AbortSignal): Promise<void> {
  const url = new URL(SCOPE + crypto.randomUUID(), location.origin).href;
  const frame = Object.assign(document.createElement("iframe"), { hidden: true, src: url });
  const { port1: port, port2: workersPort } = new MessageChannel();
  const ping = setInterval(() => worker.postMessage({ url }), PING_MS);
  const stopWarning = warnOnLeaving();

  try {
    await new Promise<void>((resolve, reject) => {
      async function answer(request: unknown) {
        if (request === "ready") return document.body.append(frame);
        if (request === "cancelled") throw new DOMException("Cancelled in the browser", "AbortError");
        const first = held.shift();
        const next = first ? { done: false, value: first } : await download.content.next();
        if (!next.done) return port.postMessage(next.value, [next.value.buffer]);
        port.postMessage("end");
        resolve();
      }
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => reject(signal.reason));
      port.onmessage = ({ data }) => void answer(data).catch(reject);
      worker.postMessage({ url, headers: headersFor(download) }, [workersPort]);
    });
  } catch (error) {
    port.postMessage("failed");
    throw error;
  } finally {
    port.close();
    clearInterval(ping);
    stopWarning();
    setTimeout(() => frame.remove(), KEEP_FRAME_MS);
  }
}

/**
 * Small content is saved only once all of it has verified. Larger content streams to disk, since browsers spill large
 * blobs into their own storage, and a failure on the way fails the download.
 * @param download Each piece of its content must own its buffer, which is handed on.
 * @throws What the content throws, AppError `download_unsupported`, or an AbortError if cancelled
 */
export async function saveStream(given: Download, signal?: AbortSignal): Promise<void> {
  const download = { ...given, name: visibleName(given.name) };
  const { content, sizeBytes = 0 } = download;
  const held: Bytes[] = [];
  try {
    // Even a large file's first part is awaited, so that a refusal starts no download.
    if (!(await hold(content, held, sizeBytes > limits.blobDownloadBytes ? 0 : limits.blobDownloadBytes))) {
      const worker = await saveWorker();
      if (worker) return await stream(worker, download, held, signal);
      const limitBytes = limits.unstreamedDownloadBytes;
      if (sizeBytes > limitBytes || !(await hold(content, held, limitBytes)))
        throw new AppError("download_unsupported");
    }
    saveFile(download.name, new Blob(held));
  } finally {
    content.return?.().catch(() => undefined);
  }
}
