/**
 * Chromium, driven over a bare DevTools pipe. Playwright records network traffic, for which the tab keeps copies of
 * request and response bodies: that would be measured as the product's memory.
 */
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import path from "node:path";
import { Readable, Writable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "@playwright/test";
import * as z from "zod";
import { emailOf, testPassword } from "@/testing/members";

const PATIENCE_MS = 240_000;
const FLAGS = [
  "headless",
  "no-sandbox",
  "no-first-run",
  "disable-background-networking",
  "disable-dev-shm-usage",
  "remote-debugging-pipe",
];

const replySchema = z.object({
  id: z.number().optional(),
  result: z.unknown().optional(),
  error: z.unknown().optional(),
});
const evaluatedSchema = z.object({
  result: z.object({ value: z.unknown().optional(), objectId: z.string().optional() }),
});
const processesSchema = z.object({ processInfo: z.array(z.object({ id: z.number(), type: z.string() })) });

export async function until(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await pause(100);
  }
}

function launch(profile: string) {
  const flags = [...FLAGS.map((flag) => `--${flag}`), `--user-data-dir=${profile}`, "about:blank"];
  const child = spawn(process.env.CHROMIUM_PATH ?? chromium.executablePath(), flags, {
    stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
  });
  const [, , , commands, answers] = child.stdio;
  if (!(commands instanceof Writable && answers instanceof Readable)) throw new Error("Chromium has no pipe");
  const replies = new EventEmitter();
  let unfinished = "";
  answers.setEncoding("utf8").on("data", (chunk: string) => {
    const messages = (unfinished + chunk).split("\0");
    unfinished = messages.pop() ?? "";
    for (const reply of messages.map((message) => replySchema.parse(JSON.parse(message)))) {
      replies.emit(String(reply.id), reply);
    }
  });

  let lastId = 0;
  const send = (method: string, params: object = {}, sessionId?: string) =>
    new Promise<unknown>((resolve, reject) => {
      replies.once(String(++lastId), ({ result, error }: z.infer<typeof replySchema>) =>
        error ? reject(new Error(`${method}: ${JSON.stringify(error)}`)) : resolve(result),
      );
      commands.write(`${JSON.stringify({ id: lastId, method, params, sessionId })}\0`);
    });
  // Chromium exits when its pipe ends. A signal might reach only the script that a distribution wraps it in.
  const close = async () => {
    const exited = once(child, "exit");
    commands.end();
    await exited;
  };
  return { send, close };
}

/** A browser with a new profile in `folder`, where its downloads go too, and one tab. */
async function openDevice(folder: string, url: string) {
  const { send, close } = launch(path.join(folder, "profile"));
  await send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: folder });
  const { targetId } = z.object({ targetId: z.string() }).parse(await send("Target.createTarget", { url }));
  const attached = await send("Target.attachToTarget", { targetId, flatten: true });
  const { sessionId } = z.object({ sessionId: z.string() }).parse(attached);
  const run = async (expression: string) =>
    evaluatedSchema.parse(await send("Runtime.evaluate", { expression, userGesture: true }, sessionId)).result;

  return {
    run,
    close,
    /** Evaluating fails while the tab is between two pages. */
    waitFor: (expression: string) =>
      until(expression, async () => (await run(`Boolean(${expression})`).catch(() => null))?.value === true),
    async chooseFile(file: string) {
      const { objectId } = await run(`document.querySelector("input[type=file]")`);
      await send("DOM.setFileInputFiles", { objectId, files: [file] }, sessionId);
    },
    processes: async () => processesSchema.parse(await send("SystemInfo.getProcessInfo")).processInfo,
  };
}

export type Device = Awaited<ReturnType<typeof openDevice>>;

/**
 * Signs the baker in at a page that takes files. It has a browser of its own, so that one measurement's garbage is not in
 * the next one's starting level.
 */
export async function onNewDevice<Result>(folder: string, url: string, work: (device: Device) => Promise<Result>) {
  const { origin, pathname } = new URL(url);
  const device = await openDevice(folder, `${origin}/sign-in?next=${pathname}`);
  try {
    // React marks the elements that it has taken over.
    await device.waitFor(`Object.keys(document.forms[0] ?? {}).some((key) => key.startsWith("__react"))`);
    await device.run(`
      document.forms[0].email.value = ${JSON.stringify(emailOf("Baker"))};
      document.forms[0].password.value = ${JSON.stringify(testPassword)};
      document.forms[0].requestSubmit()`);
    await device.waitFor(`document.querySelector("input[type=file]")`);
    return await work(device);
  } finally {
    await device.close();
  }
}
