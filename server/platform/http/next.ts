import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import path from "node:path";
import * as z from "zod";
import type { Settings } from "../settings/settings";
import { OperatorError } from "../system/errors";
import { packageRoot } from "../system/folders";
import { servePrecompressed } from "./precompressed";

const builtSchema = z.object({ config: z.looseObject({}) });

/** Hands Next.js the configuration that it recorded when building, so that serving needs no compiler and no source. */
async function adoptBuiltConfiguration(): Promise<void> {
  const built = await readFile(path.join(packageRoot, ".next", "required-server-files.json"), "utf8").catch(() => {
    throw new OperatorError("The pages are not built. Run npm run build.");
  });
  process.env.__NEXT_PRIVATE_STANDALONE_CONFIG = JSON.stringify(builtSchema.parse(JSON.parse(built)).config);
}

export async function loadPages(settings: Settings, { dev }: { dev: boolean }) {
  Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", NODE_ENV: dev ? "development" : "production" });
  if (!dev) await adoptBuiltConfiguration();
  const { default: next } = await import("next");
  const app = next({
    dev,
    dir: packageRoot,
    port: settings.port,
    // Next.js listens for WebSocket upgrades on the server that it is given, and leaves those it does not know open.
    httpServer: dev ? undefined : createServer(),
  });
  await app.prepare();
  const render = app.getRequestHandler();
  return async (request: IncomingMessage, response: ServerResponse) => {
    if (dev || !(await servePrecompressed(request, response))) await render(request, response);
  };
}
