import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { readFile } from "@/client/files/download";
import { uploadFile } from "@/client/files/upload";
import { connect } from "@/client/node-connection";
import { changeTopic } from "@/protocol/chat/topics";
import { person } from "@/protocol/party";
import { findFreePort } from "@/server/platform/system/ports";
import { temporaryPath } from "@/testing/database";
import { startTestServer } from "@/testing/server";

const folders = [...process.env.PATH.split(path.delimiter), "/usr/sbin"];
const nginx = folders.map((folder) => path.join(folder, "nginx")).find(existsSync);

/** The example as it stands, but for its ports and its certificate. */
async function startNginx(port, upstreamPort) {
  const folder = temporaryPath();
  mkdirSync(folder);
  const certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout privkey.pem -out fullchain.pem";
  execFileSync("openssl", certificate.split(" "), { cwd: folder, stdio: "ignore" });
  const example = readFileSync(path.join(import.meta.dirname, "nginx.conf"), "utf8")
    .replace("127.0.0.1:3000", `127.0.0.1:${upstreamPort}`)
    .replace("listen 80", `listen 127.0.0.1:${await findFreePort()}`)
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replaceAll("/etc/letsencrypt/live/hours.example.org", folder);
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((use) => `${use}_temp_path ${use};`)
    .join(" ");
  writeFileSync(
    path.join(folder, "nginx.conf"),
    `daemon off; pid pid; events {} http { access_log off; ${scratch}\n${example} }`,
  );
  const child = spawn(nginx, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  onTestFinished(() => child.kill() && once(child, "exit"));
}

test("the nginx example carries sign-up, live updates and a large upload over HTTPS", async () => {
  expect(nginx, "This test needs nginx to be installed").toBeDefined();
  // The certificate was made a moment ago, and no authority knows it.
  vi.stubEnv("NODE_TLS_REJECT_UNAUTHORIZED", "0");
  const port = await findFreePort();
  const url = `https://127.0.0.1:${port}`;
  const server = await startTestServer({ PUBLIC_URL: url, TRUST_PROXY: "loopback" });
  onTestFinished(() => server.close());
  await startNginx(port, server.environment.PORT);
  await expect
    .poll(async () => (await fetch(`${url}/readyz`)).headers.get("strict-transport-security"))
    .toMatch("max-age");

  const forging = (input, init) => {
    const headers = new Headers(init?.headers);
    headers.set("x-forwarded-for", "203.0.113.9");
    headers.set("origin", url);
    return fetch(input, { ...init, headers });
  };
  const baker = await server.join("Baker", { connection: connect(url, forging) });
  const tutor = await server.join("Tutor", { connection: connect(url) });
  expect(await server.db.session.findFirst({ where: { memberId: baker.member.id } })).toMatchObject({
    address: "127.0.0.1",
  });

  const heard = [];
  tutor.live.on(changeTopic, ({ conversationId }) => heard.push(conversationId));
  await expect.poll(() => tutor.live.status).toBe("connected");
  const chat = await openDirect(baker, person(tutor.member.id));
  await sendMessage(baker, chat, { text: "Through the proxy" });
  await expect.poll(() => heard).toContain(chat.id);

  const content = randomBytes(40 * 1024 * 1024);
  const stored = await uploadFile(baker, new File([content], "large.bin"));
  expect(content.equals(Buffer.from(await (await readFile(baker, stored)).arrayBuffer()))).toBe(true);
});
