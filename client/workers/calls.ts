/**
 * How the page calls a worker, and how the worker answers. Each call has a channel of its own, so replies need no ids.
 * When to start and stop a worker is the caller's choice.
 */
import { AppError, type ErrorCode, isAppError } from "@/protocol/errors";

type Reply<Result> = { result: Result } | { error: ErrorCode };

const scriptFailed = { error: "script_failed" } as const;

/**
 * The page's side. The caller constructs the worker, since the bundler must see its address there.
 * @param onFailure Called when the script does not load, or crashes. The worker has been stopped by then.
 */
export function connectWorker<Input>(worker: Worker, onFailure: () => void) {
  let calls = 0;
  const failed = new Promise<Reply<never>>((resolve) => {
    worker.onerror = () => {
      worker.terminate();
      onFailure();
      resolve(scriptFailed);
    };
  });

  return {
    /** Whether its script ran. A call need not wait for this. */
    loaded: new Promise<boolean>((resolve) => {
      worker.onmessage = () => resolve(true);
      void failed.then(() => resolve(false));
    }),
    /** How many it has yet to answer. */
    get calls() {
      return calls;
    },
    /** @throws AppError as thrown in the worker, and `script_failed` for any other failure */
    async call<Result>(input: Input, transfer: Transferable[] = []): Promise<Result> {
      const { port1, port2 } = new MessageChannel();
      const answered = new Promise<Reply<Result>>((resolve) => {
        port1.onmessageerror = () => resolve(scriptFailed);
        port1.onmessage = ({ data }: MessageEvent<Reply<Result>>) => resolve(data);
      });
      worker.postMessage(input, [port2, ...transfer]);
      calls++;
      const reply = await Promise.race([answered, failed]);
      calls--;
      port1.close();
      if ("error" in reply) throw new AppError(reply.error);
      return reply.result;
    },
    stop: () => worker.terminate(),
  };
}

export type ConnectedWorker<Input> = ReturnType<typeof connectWorker<Input>>;

/**
 * The worker's side.
 * @param transferOf What of a result moves to the page instead of being copied.
 */
export function answerCalls<Input, Result>(
  run: (input: Input) => Promise<Result>,
  transferOf: (result: Result) => Transferable[] = () => [],
): void {
  self.onmessage = async ({ data, ports: [port] }: MessageEvent<Input>) => {
    const reply: Reply<Result> = await run(data).then(
      (result) => ({ result }),
      (error: unknown) => (isAppError(error) ? { error: error.code } : scriptFailed),
    );
    port?.postMessage(reply, "result" in reply ? transferOf(reply.result) : []);
  };
  // The call's port is lost with it, so only the worker's failing can tell the page.
  self.onmessageerror = () => {
    throw new Error("A call could not be read");
  };
  self.postMessage("ready");
}
