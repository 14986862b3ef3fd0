/** How far memory rises while a browser works. It reads /proc, so it needs Linux. */
import { readFileSync } from "node:fs";
import { timeMs } from "../measure";
import type { Device } from "./device";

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

/** The peak of resident memory over its level at the start. The tab counts every renderer, so the service worker too. */
export async function watchMemory(device: Device, work: () => Promise<unknown>) {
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
