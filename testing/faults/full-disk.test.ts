import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { expect, onTestFinished, test } from "vitest";
import { signUp, tokenIn } from "@/client/auth/sign-up";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { readFile } from "@/client/files/download";
import { uploadFile } from "@/client/files/upload";
import { person } from "@/protocol/party";
import { temporaryPath } from "../database";
import { emailOf, testPassword } from "../members";
import { createServerProcess } from "../server-process";
import { openEverything } from "../upgrade/open-everything";

const namespaces = ["--user", "--map-root-user", "--mount"];
const canMount = spawnSync("unshare", [...namespaces, "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;
const diskBytes = 160 * 1024 * 1024;

/** A real file system that can fill up. It exists only for programs that are started through `launcher`. */
async function makeSmallDisk() {
  const folder = temporaryPath();
  await mkdir(folder);
  const script = `mount -t tmpfs -o size=${diskBytes},mode=700 none "$0" && echo mounted && exec cat`;
  const holder = spawn("unshare", [...namespaces, "sh", "-c", script, folder]);
  await once(holder.stdout, "data");
  const filler = `/proc/${holder.pid}/root${folder}/filler`;
  return {
    folder,
    launcher: ["nsenter", "--target", String(holder.pid), "--user", "--mount", "--preserve-credentials"],
    fill: () => expect(writeFile(filler, Buffer.alloc(diskBytes))).rejects.toMatchObject({ code: "ENOSPC" }),
    free: () => rm(filler, { force: true }),
    remove: () => holder.kill(),
  };
}

test("a full disk refuses writes by name, and damages nothing", async () => {
  expect(canMount, "This test needs Linux with user namespaces").toBe(true);
  const disk = await makeSmallDisk();
  const server = await createServerProcess({ DATA_DIR: `${disk.folder}/data` }, { launcher: disk.launcher });
  onTestFinished(() => disk.free().then(server.close).finally(disk.remove));
  await server.start();
  const setUp = { token: tokenIn(server.setUpLink), communityName: "Short of Space" };
  const { session: admin } = await signUp(server.connect(), {
    name: "Admin",
    email: emailOf("Admin"),
    password: testPassword,
    setUp,
  });
  onTestFinished(() => admin.close());
  const chat = await openDirect(admin, person(admin.member.id));
  const content = randomBytes(100_000);
  const upload = () => uploadFile(admin, new File([content], "notes.bin"));
  const sent = [];
  async function send() {
    const text = randomBytes(2000).toString("hex");
    await sendMessage(admin, chat, { text });
    sent.push(text);
  }
  await send();

  await disk.fill();
  await expect(upload()).rejects.toMatchObject({ code: "disk_full" });
  // The database's files have some room left in them.
  await expect.poll(() => send().catch((error) => error.code), { interval: 1 }).toBe("disk_full");
  expect((await readHistory(admin, chat.id)).entries.at(-1).opened.content.text).toBe(sent.at(-1));
  const archive = `${disk.folder}/backup.tar.gz`;
  expect(await server.run(["backup", archive])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/disk is full|No space/),
  });

  await disk.free();
  await send();
  expect(content.equals(Buffer.from(await (await readFile(admin, await upload())).arrayBuffer()))).toBe(true);
  const stored = Object.values((await openEverything(admin))["message.body"]);
  expect(stored.map(({ content }) => content.text).sort()).toEqual(sent.toSorted());
  expect(await server.run(["verify"])).toMatchObject({ code: 0 });
  expect(await server.run(["backup", archive])).toMatchObject({ code: 0 });
});
