/** Uploads and downloads 1 GiB in Chromium, and reports how far memory rose. It reads /proc, so it needs Linux. */
import { createHash, randomBytes } from "node:crypto";
import { createReadStream, readFileSync } from "node:fs";
import { appendFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { timeMs } from "../measure";
import { onStage, signedIn, type Stage } from "../stage";

const MiB = 1024 ** 2;
const SIZE_BYTES = 1024 * MiB;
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
async function watchMemory({ browser }: Stage, work: () => Promise<unknown>) {
  const devTools = await browser.newBrowserCDPSession();
  const server = serverPid();
  async function sample() {
    const { processInfo } = await devTools.send("SystemInfo.getProcessInfo");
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

async function transfer(stage: Stage, source: string) {
  await stage.server.join("Baker");
  await stage.server.configure({ largestFileBytes: SIZE_BYTES });
  const first = await signedIn(stage, "Baker");
  const name = `Download ${path.basename(source)}`;
  await first.goto("/files");
  await first.getByText("No files yet").waitFor();
  const upload = await watchMemory(stage, async () => {
    await first.getByLabel("Upload").setInputFiles(source);
    await first.getByRole("button", { name }).waitFor({ timeout: 600_000 });
  });
  await first.context().close();

  // Another device, so that the upload's garbage is not in the download's starting level.
  const second = await signedIn(stage, "Baker");
  await second.goto("/files");
  await second.getByRole("button", { name }).waitFor();
  const saved = second.waitForEvent("download").then((started) => started.path());
  const download = await watchMemory(stage, () => Promise.all([second.getByRole("button", { name }).click(), saved]));
  if ((await digestOf(await saved)) !== (await digestOf(source)))
    throw new Error("The download differs from the upload");
  const browserStorageBytes = await second.evaluate(async () => (await navigator.storage.estimate()).usage);
  return { upload, download, browserStorageBytes };
}

export async function measureFiles() {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-large-file-"));
  try {
    const source = path.join(folder, "large.bin");
    for (let written = 0; written < SIZE_BYTES; written += 16 * MiB) await appendFile(source, randomBytes(16 * MiB));
    return { file1GiB: await onStage((stage) => transfer(stage, source)) };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
