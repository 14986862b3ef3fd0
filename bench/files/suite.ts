/** Uploads and downloads 1 GiB in Chromium, and reports how far memory rose. It reads /proc, so it needs Linux. */
import { createHash, randomBytes } from "node:crypto";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { appendFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { emailOf, testPassword } from "@/testing/members";
import { createServerProcess } from "@/testing/server-process";
import { timeMs } from "../measure";
import { type Device, openDevice, until } from "./device";

const MiB = 1024 ** 2;
const SIZE_BYTES = 1024 * MiB;
const NAME = "large.bin";
const SAMPLE_MS = 100;

/** Empty for a process that has ended since it was listed. */
function procText(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "utf8");
  } catch {
    return "";
  }
}

const residentMB = (pid: number) => (Number(/VmRSS:\s*(\d+)/.exec(procText(pid, "status"))?.[1] ?? 0) * 1024) / 1e6;

function serverPid(): number {
  const children = procText("self", `task/${process.pid}/children`).trim().split(" ");
  const found = children.find((pid) => procText(pid, "cmdline").includes("cli.js"));
  if (!found) throw new Error("The server is not among this process's children");
  return Number(found);
}

async function digestOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(file), hash);
  return hash.digest("hex");
}

/** The peak of resident memory over its level at the start. The tab counts every renderer, so the service worker too. */
async function watchMemory(device: Device, work: () => Promise<unknown>) {
  const server = serverPid();
  async function sample() {
    const processInfo = await device.processes();
    const total = (processes: { id: number }[]) => processes.reduce((sum, { id }) => sum + residentMB(id), 0);
    const tab = total(processInfo.filter(({ type }) => type === "renderer"));
    return { tab, browser: total(processInfo), server: residentMB(server) };
  }
  const before = await sample();
  const sampling: ReturnType<typeof sample>[] = [];
  const timer = setInterval(() => sampling.push(sample()), SAMPLE_MS);
  const ms = await timeMs(work).finally(() => clearInterval(timer));
  const samples = await Promise.all(sampling);
  const rise = (of: keyof typeof before, among = samples) =>
    Math.round(Math.max(...among.map((taken) => taken[of])) - before[of]);
  return {
    seconds: Math.round(ms / 100) / 10,
    tabMB: rise("tab"),
    browserMB: rise("browser"),
    serverMB: rise("server"),
    // Memory is flat if the whole took no more than the first quarter did.
    serverFirstQuarterMB: rise("server", samples.slice(0, Math.ceil(samples.length / 4))),
  };
}

/** On /files in a browser of its own, so that one transfer's garbage is not in the other's starting level. */
async function onNewDevice<Result>(folder: string, url: string, work: (device: Device) => Promise<Result>) {
  const device = await openDevice(folder, `${url}/sign-in?next=/files`);
  try {
    // React marks the elements that it has taken over.
    await device.waitFor(`Object.keys(document.forms[0] ?? {}).some((key) => key.startsWith("__react"))`);
    await device.run(`
      document.forms[0].email.value = ${JSON.stringify(emailOf("Baker"))};
      document.forms[0].password.value = ${JSON.stringify(testPassword)};
      document.forms[0].requestSubmit()`);
    await device.waitFor(`document.body.innerText.includes("You can also drop or paste files")`);
    return await work(device);
  } finally {
    await device.close();
  }
}

async function transfer(folder: string, url: string) {
  const source = path.join(folder, NAME);
  for (let written = 0; written < SIZE_BYTES; written += 16 * MiB) await appendFile(source, randomBytes(16 * MiB));
  const button = `[...document.querySelectorAll("button")].find((button) => button.ariaLabel === "Download ${NAME}")`;

  const upload = await onNewDevice(path.join(folder, "first"), url, (device) =>
    watchMemory(device, () => device.chooseFile(source).then(() => device.waitFor(button))),
  );
  const saved = path.join(folder, "second", NAME);
  const isSaved = () => statSync(saved, { throwIfNoEntry: false })?.size === SIZE_BYTES;
  const download = await onNewDevice(path.dirname(saved), url, async (device) => {
    await device.waitFor(button);
    return watchMemory(device, () => device.run(`${button}.click()`).then(() => until("the download", isSaved)));
  });
  if ((await digestOf(saved)) !== (await digestOf(source))) throw new Error("The download differs from the upload");
  return { upload, download };
}

export async function measureFiles() {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-large-file-"));
  const server = await createServerProcess();
  try {
    await server.start();
    await server.join("Baker");
    await server.configure({ largestFileBytes: SIZE_BYTES });
    return { file1GiB: await transfer(folder, server.url) };
  } finally {
    await server.close();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
