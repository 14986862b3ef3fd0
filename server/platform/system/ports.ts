import { once } from "node:events";
import { createServer } from "node:net";

/** Listens for a moment, and returns the port. @throws what listening throws. */
export async function probePort(port: number, host: string): Promise<number> {
  const probe = createServer().listen(port, host);
  await once(probe, "listening");
  const address = probe.address();
  await once(probe.close(), "close");
  return typeof address === "object" && address ? address.port : port;
}

/** A loopback port that was free a moment ago. */
export const findFreePort = () => probePort(0, "127.0.0.1");
