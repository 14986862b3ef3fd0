/** Spreads jobs over a browser's cores. Where no worker is running, or none will load, they run on this thread. */
import { type JobInput, type JobName, type JobResult, runJobHere } from "@/protocol/crypto/jobs";
import { AppError } from "@/protocol/errors";

const mostWorkers = 4;
const idleMs = 30_000;

type Running = { worker: Worker; jobs: number; failed: Promise<null> };

let ready: Running[] = [];
let starting: Promise<unknown> | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function stopWhenIdle() {
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => {
    if (ready.some(({ jobs }) => jobs > 0)) return stopWhenIdle();
    for (const { worker } of ready) worker.terminate();
    [ready, starting] = [[], undefined];
  }, idleMs);
}

function startOne(): Promise<unknown> {
  return new Promise((resolve) => {
    const worker = new Worker(new URL("./jobs.worker.ts", import.meta.url));
    const failed = new Promise<null>((fail) => {
      worker.onerror = () => {
        worker.terminate();
        ready = ready.filter((other) => other.worker !== worker);
        fail(null);
      };
    });
    worker.onmessage = () => resolve(ready.push({ worker, jobs: 0, failed }));
    void failed.then(resolve);
  });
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
  const [running] = ready.slice(0, among).sort((a, b) => a.jobs - b.jobs);
  if (!running) return runJobHere(name, input);
  const { port1, port2 } = new MessageChannel();
  const answered = new Promise<JobResult[Name] | null>((resolve) => {
    port1.onmessageerror = () => resolve(null);
    port1.onmessage = ({ data }: MessageEvent<JobResult[Name] | null>) => resolve(data);
  });
  running.worker.postMessage({ name, input }, [port2, input.bytes.buffer]);
  running.jobs++;
  const result = await Promise.race([answered, running.failed]);
  running.jobs--;
  port1.close();
  stopWhenIdle();
  if (!result) throw new AppError("script_failed");
  return result;
}
