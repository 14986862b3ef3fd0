/** Spreads jobs over a browser's cores. Where no worker is running, or none will load, they run on this thread. */
import { type JobInput, type JobName, type JobResult, runJobHere } from "@/protocol/crypto/jobs";
import { type ConnectedWorker, connectWorker } from "./calls";

const mostWorkers = 4;
const idleMs = 30_000;

export type JobCall = { name: JobName; input: JobInput[JobName] };

let ready: ConnectedWorker<JobCall>[] = [];
let starting: Promise<unknown> | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function stopWhenIdle() {
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => {
    if (ready.some(({ calls }) => calls > 0)) return stopWhenIdle();
    for (const worker of ready) worker.stop();
    [ready, starting] = [[], undefined];
  }, idleMs);
}

async function startOne(): Promise<void> {
  const worker = connectWorker<JobCall>(new Worker(new URL("./jobs.worker.ts", import.meta.url)), () => {
    ready = ready.filter((other) => other !== worker);
  });
  if (await worker.loaded) ready.push(worker);
}

/** Resolves once each worker has loaded or failed to. */
export async function startWorkers(): Promise<void> {
  if (typeof window === "undefined") return;
  const count = Math.min(navigator.hardwareConcurrency, mostWorkers);
  await (starting ??= Promise.allSettled(Array.from({ length: count }, startOne)).then(stopWhenIdle));
}

export const hasWorkers = () => ready.length > 0;

/**
 * @param among How many of the workers may be given it.
 * @throws AppError `script_failed`
 */
export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput[Name],
  among = mostWorkers,
): Promise<JobResult[Name]> {
  const [worker] = ready.slice(0, among).sort((a, b) => a.calls - b.calls);
  if (!worker) return runJobHere(name, input);
  return worker.call<JobResult[Name]>({ name, input }, [input.bytes.buffer]).finally(stopWhenIdle);
}
