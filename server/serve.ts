import { once } from "node:events";
import { createHttpServer } from "./http/server";
import { systemContext, type Services } from "./services";

/** Opens the port and starts working on jobs. Closing drains requests, and leaves the services to their owner. */
export async function serve(services: Services, options: Parameters<typeof createHttpServer>[1]) {
  const http = createHttpServer(services, options);
  await services.jobs.start(() => systemContext(services));
  await once(http.server.listen(services.settings.port, services.settings.host), "listening");
  return http;
}
