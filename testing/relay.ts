import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { findFreePort } from "@/server/platform/system/ports";

/** Stands between a client and the loopback server at `url`, so that a test can take that server away and bring it back. */
export async function startRelay(url: string) {
  const target = new URL(url);
  const port = await findFreePort();
  const sockets = new Set<Socket>();
  const server = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.on("error", () => undefined);
      socket.on("close", () => {
        sockets.delete(socket);
        near.destroy();
        far.destroy();
      });
    }
    near.pipe(far).pipe(near);
  });

  async function restore() {
    await once(server.listen(port, "127.0.0.1"), "listening");
  }

  async function cut() {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  }

  await restore();
  return { url: Object.assign(new URL(url), { port }).href, cut, restore };
}
