import { once } from "node:events";
import type { Settings } from "@/server/platform/settings/settings";
import { hasCode, OperatorError } from "@/server/platform/system/errors";
import type { Services } from "../context/context";
import { createHttpServer } from "../pipeline/server";
import { systemContext } from "./services";

export function explainListenFailure(error: unknown, { host, port }: Settings): unknown {
  if (hasCode(error, "EADDRINUSE")) return new OperatorError(`Port ${port} is in use. Stop what uses it, or set PORT.`);
  if (hasCode(error, "EACCES")) return new OperatorError(`This user may not serve on port ${port}. Set another PORT.`);
  if (hasCode(error, "EADDRNOTAVAIL", "ENOTFOUND", "EAI_AGAIN", "EINVAL")) {
    return new OperatorError(`HOST: ${host} is not an address of this machine.`);
  }
  return error;
}

/** Opens the port and starts working on jobs. Closing drains requests, and leaves the services to their owner. */
export async function serve(services: Services, options: Parameters<typeof createHttpServer>[1]) {
  const { settings, masterKey, jobs } = services;
  if (settings.requireUnlocked && masterKey.locked) {
    throw new OperatorError(
      "The master key is locked, and REQUIRE_UNLOCKED is set. Give MASTER_KEY or MASTER_PASSPHRASE_FILE.",
    );
  }
  const http = createHttpServer(services, options);
  jobs.start(() => systemContext(services));
  await once(http.server.listen(settings.port, settings.host), "listening").catch((error: unknown) => {
    throw explainListenFailure(error, settings);
  });
  return http;
}
