import { type PasswordStep, runPasswordStep } from "@/protocol/crypto/opaque";
import { isAppError } from "@/protocol/errors";
import type { WorkerReply } from "./password-steps";

self.onmessage = async ({ data, ports: [port] }: MessageEvent<PasswordStep>) => {
  const reply: WorkerReply = await runPasswordStep(data).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: isAppError(error) ? error.code : "script_failed" }),
  );
  port?.postMessage(reply);
};
