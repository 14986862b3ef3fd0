import { type JobInput, type JobName, runJobHere } from "@/protocol/crypto/jobs";

self.onmessage = async ({ data, ports: [port] }: MessageEvent<{ name: JobName; input: JobInput[JobName] }>) => {
  const result = await runJobHere(data.name, data.input).catch(() => null);
  port?.postMessage(result, result ? [result.bytes.buffer] : []);
};
self.postMessage("ready");
