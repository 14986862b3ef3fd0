import { type JobInput, type JobName, runJobHere } from "@/protocol/crypto/jobs";

self.onmessage = async ({ data, ports: [port] }: MessageEvent<{ name: JobName; input: JobInput[JobName] }>) => {
  const result = await runJobHere(data.name, data.input).catch(() => null);
  port?.postMessage(result, result ? [result.bytes.buffer] : []);
};
// The job's port is lost with it, so only the worker's failing can tell the page.
self.onmessageerror = () => {
  throw new Error("A job could not be read");
};
self.postMessage("ready");
