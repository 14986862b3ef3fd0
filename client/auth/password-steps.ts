/** Runs OPAQUE's steps: in a worker in a browser, where Argon2id would freeze the page, and directly in Node. */
import type { PasswordResult, PasswordStep } from "@/protocol/crypto/opaque";
import { AppError, type ErrorCode } from "@/protocol/errors";

export type WorkerReply = { result: PasswordResult | null } | { error: ErrorCode };

/** WebAssembly never gives memory back, so a worker that has stretched a password is ended once it is idle. */
const idleMs = 10_000;

type Running = { worker: Worker; failed: Promise<WorkerReply>; busy: number; idle?: ReturnType<typeof setTimeout> };
let running: Running | undefined;

function stop(stopped: Running) {
  stopped.worker.terminate();
  if (running === stopped) running = undefined;
}

function start(): Running {
  const worker = new Worker(new URL("./password.worker.ts", import.meta.url));
  const failed = new Promise<WorkerReply>((resolve) => {
    worker.onerror = () => {
      stop(started);
      resolve({ error: "script_failed" });
    };
  });
  const started = { worker, failed, busy: 0 };
  return started;
}

/** For a page with a password field, so that the script has loaded by the time that the member has typed. */
export function preloadPasswordSteps(): void {
  if (typeof Worker !== "undefined") running ??= start();
}

async function runInWorker(step: PasswordStep): Promise<PasswordResult | null> {
  const current = (running ??= start());
  clearTimeout(current.idle);
  current.busy++;
  const { port1, port2 } = new MessageChannel();
  const answered = new Promise<WorkerReply>((resolve) => {
    port1.onmessage = ({ data }: MessageEvent<WorkerReply>) => resolve(data);
  });
  current.worker.postMessage(step, [port2]);
  const reply = await Promise.race([answered, current.failed]);
  port1.close();
  // The next try starts a fresh worker, in case this one never got its WebAssembly.
  if (--current.busy === 0) current.idle = setTimeout(() => stop(current), "error" in reply ? 0 : idleMs);
  if ("error" in reply) throw new AppError(reply.error);
  return reply.result;
}

/** Null for a wrong password. @throws AppError `script_failed` */
export async function passwordStep(step: PasswordStep): Promise<PasswordResult | null> {
  if (typeof window !== "undefined") return runInWorker(step);
  const { runPasswordStep } = await import("@/protocol/crypto/opaque");
  return runPasswordStep(step);
}
