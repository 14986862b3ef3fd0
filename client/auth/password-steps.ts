/** Runs OPAQUE's steps: in a worker in a browser, where Argon2id would freeze the page, and directly in Node. */
import type { PasswordResult, PasswordStep } from "@/protocol/crypto/opaque";
import { type ConnectedWorker, connectWorker } from "../workers/calls";

/** WebAssembly never gives memory back, so a worker that has stretched a password is ended once it is idle. */
const idleMs = 10_000;

type Running = { worker: ConnectedWorker<PasswordStep>; idle?: ReturnType<typeof setTimeout> };
let running: Running | undefined;

function stop(stopped: Running) {
  stopped.worker.stop();
  if (running === stopped) running = undefined;
}

function start(): Running {
  const script = new Worker(new URL("./password.worker.ts", import.meta.url));
  const started: Running = { worker: connectWorker(script, () => stop(started)) };
  return started;
}

/** For a page with a password field, so that the script has loaded by the time that the member has typed. */
export function preloadPasswordSteps(): void {
  if (typeof Worker !== "undefined") running ??= start();
}

async function runInWorker(step: PasswordStep): Promise<PasswordResult | null> {
  const current = (running ??= start());
  clearTimeout(current.idle);
  // After a failure the next try starts a fresh worker, in case this one never got its WebAssembly.
  let keepMs = 0;
  try {
    const result = await current.worker.call<PasswordResult | null>(step);
    keepMs = idleMs;
    return result;
  } finally {
    clearTimeout(current.idle);
    if (current.worker.calls === 0) current.idle = setTimeout(() => stop(current), keepMs);
  }
}

/** Null for a wrong password. @throws AppError `script_failed` */
export async function passwordStep(step: PasswordStep): Promise<PasswordResult | null> {
  if (typeof window !== "undefined") return runInWorker(step);
  const { runPasswordStep } = await import("@/protocol/crypto/opaque");
  return runPasswordStep(step);
}
