/**
 * Hands the browser a download that a page is still decrypting, so that it goes straight to disk. Nothing is cached,
 * and no key comes here. components/files/save-stream.ts is the other end.
 */
/* global self, Response, ReadableStream, setTimeout, clearTimeout */

/** A page pings while it lives. Browsers let a hidden tab's timers fire only once a minute. */
const SILENCE_MS = 150_000;

/** By the address that the page will open. */
const downloads = new Map();

function offer({ url, headers }, port) {
  let controller;
  let received;
  let silence;
  const end = () => {
    clearTimeout(silence);
    downloads.delete(url);
  };
  // An error, never a close: the browser then marks the download as failed, and does not keep it as whole.
  const fail = () => {
    end();
    controller.error(new Error("The download broke off"));
  };
  const heard = () => {
    clearTimeout(silence);
    silence = setTimeout(fail, SILENCE_MS);
  };

  const source = {
    start: (given) => void (controller = given),
    pull() {
      port.postMessage("more");
      return new Promise((resolve) => (received = resolve));
    },
    cancel() {
      end();
      port.postMessage("cancelled");
    },
  };
  port.onmessage = ({ data }) => {
    if (data === "failed") return fail();
    if (data === "end") {
      end();
      controller.close();
    } else controller.enqueue(data);
    received();
  };

  downloads.set(url, { body: new ReadableStream(source, { highWaterMark: 0 }), headers, heard });
  heard();
  port.postMessage("ready");
}

self.addEventListener("install", () => self.skipWaiting());

self.addEventListener("message", ({ data, ports: [port] }) => {
  if (port) offer(data, port);
  else downloads.get(data.url)?.heard();
});

self.addEventListener("fetch", (event) => {
  const download = downloads.get(event.request.url);
  const usable = download && !download.body.locked;
  event.respondWith(
    usable ? new Response(download.body, { headers: download.headers }) : new Response(null, { status: 204 }),
  );
});
