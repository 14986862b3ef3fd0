import { once } from "node:events";
import type { Route } from "@/server/core/context/feature";
import type { PageOptions } from "@/server/core/pipeline/pages";
import { createHttpServer } from "@/server/core/pipeline/server";
import { findFreePort } from "@/server/platform/system/ports";
import type { TestServer } from "./server";

/** The real pipeline on a second port, with a test's own routes and pages. Members' cookies work on it too. */
export async function serveOwnRoutes(server: TestServer, routes: Route[], options: PageOptions = {}) {
  const http = createHttpServer({ ...server.services, features: [{ routes }] }, options);
  const port = await findFreePort();
  await once(http.server.listen(port, "127.0.0.1"), "listening");
  return { ...http, baseUrl: `http://127.0.0.1:${port}` };
}
