/** Everywhere that a secret could be left, and the spellings that it could be left in. */
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import net from "node:net";
import path from "node:path";

/** Base64 depends on where the bytes start, so each of the three alignments counts, less its edges. */
export function spellingsOf(secret: Buffer) {
  const shifted = [0, 1, 2].map((shift) => Buffer.concat([Buffer.alloc(shift), secret]));
  const base64 = shifted.flatMap((bytes) =>
    ["base64", "base64url"].map((encoding) => bytes.toString(encoding).slice(4, -4)),
  );
  const hex = secret.toString("hex");
  const text = secret.toString("latin1");
  const texts = [
    hex,
    hex.toUpperCase(),
    secret.join(","),
    encodeURIComponent(text),
    text.replaceAll(" ", "+"),
    ...base64,
  ];
  return [secret, Buffer.from(text, "utf16le"), ...[...new Set(texts)].map((spelling) => Buffer.from(spelling))];
}

/** Stands in front of the server and keeps every byte that a client sends it, from pages and workers alike. */
export async function recordingProxy(port: number) {
  const connections: Buffer[][] = [];
  const sockets = new Set<net.Socket>();
  const proxy = net.createServer((client) => {
    const upstream = net.connect(port, "127.0.0.1");
    const received: Buffer[] = [];
    connections.push(received);
    client.on("data", (chunk) => received.push(chunk));
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on("error", () => to.destroy()).pipe(to);
    }
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://localhost:${proxy.address().port}`,
    received: () => Buffer.concat(connections.flat()),
    close() {
      for (const socket of sockets) socket.destroy();
      proxy.close();
    },
  };
}

/** As rows, which undoes PostgreSQL's compression. */
export async function databaseRows(server) {
  const tables = await server.query(
    `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information)'`,
  );
  const rows = await server.query(tables.map(({ name }) => `SELECT t::text AS row FROM ${name} t`).join(" UNION ALL "));
  return Buffer.from(rows.map(({ row }) => row).join("\n"));
}

/** Uploads, PostgreSQL's own files with deleted rows and its write-ahead log, and its log. */
export async function dataFolder(server) {
  await server.query("CHECKPOINT");
  const files = (await readdir(server.dataDir, { recursive: true, withFileTypes: true })).filter((entry) =>
    entry.isFile(),
  );
  const contents = [];
  // PostgreSQL is running, and may recycle a file between the listing and the reading.
  for (const file of files)
    contents.push(await readFile(path.join(file.parentPath, file.name)).catch(() => Buffer.alloc(0)));
  return Buffer.concat(contents);
}

export async function browserStorage({ context, page }) {
  const inTab = await page.evaluate(async () => {
    const cached = [];
    for (const name of await caches.keys()) {
      for (const response of await (await caches.open(name)).matchAll()) cached.push(await response.text());
    }
    return { cached, session: { ...sessionStorage }, history: history.state };
  });
  return Buffer.from(JSON.stringify([await context.storageState({ indexedDB: true }), inTab]));
}
