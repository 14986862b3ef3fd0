import type { Page } from "@playwright/test";
import { build } from "esbuild";
import { openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { addNeighbours } from "../neighbours";
import { onStage, signedIn } from "../stage";

async function serveBundled(page: Page, path: string, source: string, format: "esm" | "iife") {
  const entryPoints = [new URL(source, import.meta.url).pathname];
  const options = { bundle: true, minify: true, write: false, external: ["eventsource"] };
  const { outputFiles } = await build({ entryPoints, format, ...options });
  await page.route(path, (route) => route.fulfill({ contentType: "text/javascript", body: outputFiles?.[0]?.text }));
}

/** The product's client code and the peers, minified, on an empty page of the server's origin. */
async function openBenchPage(page: Page) {
  await serveBundled(page, "/bench.js", "page.ts", "esm");
  await serveBundled(page, "/jobs.worker.ts", "../../client/workers/jobs.worker.ts", "iife");
  await page.route("/bench", (route) =>
    route.fulfill({ contentType: "text/html", body: '<script type="module" src="/bench.js"></script>' }),
  );
  await page.goto("/bench");
}

/** As in a browser whose WebCrypto has no ML-KEM. */
const hideNativeMlKem = `{
  const importKey = crypto.subtle.importKey.bind(crypto.subtle);
  crypto.subtle.importKey = (format, data, algorithm, ...rest) =>
    /ML-?KEM/i.test(algorithm.name ?? algorithm) ? Promise.reject(new DOMException("", "NotSupportedError")) : importKey(format, data, algorithm, ...rest);
}`;

export const measureCrypto = () =>
  onStage(async (stage) => {
    const { server } = stage;
    const [gardener, baker] = [await server.join("Gardener"), await server.join("Baker")];
    const two = await openDirect(gardener, person(baker.member.id));
    const neighbours = await addNeighbours(server, gardener.community.id, limits.holdersPerKeyring - 1);
    const parties = neighbours.map(({ party }) => party);
    const fiveHundred = await createGroup(gardener, { name: "Everyone", parties });
    server.closeSessions();

    const page = await signedIn(stage, "Gardener");
    await openBenchPage(page);
    await page.evaluate((chat) => window.bench.fill(chat), two);
    const compared = await page.evaluate((chat) => window.bench.compare(chat), two);
    const sealed = await page.evaluate((chats) => window.bench.seal(chats), { two, fiveHundred });
    const native = await page.evaluate((chat) => window.bench.rotate(chat), fiveHundred);
    await page.addInitScript(hideNativeMlKem);
    await page.reload();
    const fallback = await page.evaluate((chat) => window.bench.rotate(chat), fiveHundred);
    // The peers have no workers, so this shows how much of the lead is the design's own.
    await page.addInitScript("delete window.Worker");
    await page.reload();
    const withoutWorkers = await page.evaluate((chat) => window.bench.compare(chat), two);
    return { ...compared, ...sealed, rotate500: { native, fallback }, withoutWorkers };
  });
