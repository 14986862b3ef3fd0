import { setFlagsFromString } from "node:v8";
import type { Services } from "./core/context/context";
import { explainListenFailure, serve } from "./core/start-up/serve";
import { createServices, type ServicesOptions } from "./core/start-up/services";
import { features } from "./features";
import { loadPages } from "./platform/http/next";
import type { Settings } from "./platform/settings/settings";
import { probePort } from "./platform/system/ports";
import { appRouter } from "./router";

const shutdownDeadlineMs = 9500;

/** The services of the whole product, for serving or for a command. */
export const openServices = (settings: Settings, options?: ServicesOptions) =>
  createServices({ features, router: appRouter }, settings, options);

type RunOptions = {
  dev: boolean;
  demo: boolean;
  /** Runs once the port is open. `/readyz` answers 200 when it has finished. */
  prepare(services: Services): Promise<void>;
  onReady(): void;
};

/** Resolves on the first signal. Later ones are ignored, as npm passes on the Ctrl-C that the terminal sent too. */
export function whenToldToStop(): Promise<void> {
  return new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  }).then(() => {
    setTimeout(() => {
      console.error("Stopped before all work had finished.");
      process.exit(1);
    }, shutdownDeadlineMs).unref();
  });
}

/** Fails before anything slow has started. */
export async function checkPort(settings: Settings): Promise<void> {
  await probePort(settings.port, settings.host).catch((error: unknown) => {
    throw explainListenFailure(error, settings);
  });
}

/** Serves the whole product until `stop` resolves, then drains and closes everything. */
export async function runServer(settings: Settings, stop: Promise<void>, options: RunOptions): Promise<void> {
  // Where memory is plentiful, V8 would let the heap grow to four times what is live before collecting.
  setFlagsFromString("--heap-growing-percent=50");
  const pages = await loadPages(settings, options);
  const services = await openServices(settings, options);
  try {
    const http = await serve(services, { pages, development: options.dev, ready: false });
    try {
      const prepared = options.prepare(services).then(() => true);
      if (await Promise.race([prepared, stop])) {
        http.setReady(true);
        options.onReady();
        await stop;
      }
    } finally {
      await http.close();
    }
  } finally {
    await services.close();
  }
}
