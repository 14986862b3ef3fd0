import { AwsClient } from "aws4fetch";
import type { Bytes } from "@/protocol/bytes";
import { checkKey, isKey } from "./keys";
import type { Storage } from "./storage";

type Bucket = { endpoint: string; bucket: string; region: string; accessKeyId: string; secretAccessKey: string };

const TIMEOUT_MS = 60_000;
const RETRIES = 3;

/** Keys need no escaping, so a listing can be read without an XML parser. */
const textsOf = (xml: string, tag: string) =>
  [...xml.matchAll(new RegExp(`<${tag}>([^<]*)</${tag}>`, "g"))].map(([, text = ""]) => text);

/** Addresses the bucket by path, which every S3-compatible service understands. */
export function s3Storage({ endpoint, bucket, ...credentials }: Bucket): Storage {
  const client = new AwsClient({ ...credentials, service: "s3", retries: RETRIES });
  const base = `${endpoint.replace(/\/$/, "")}/${encodeURIComponent(bucket)}`;

  /** Null if there is no such key. A missing bucket is also a 404, but is a fault. */
  async function call(method: string, target: string, body?: Bytes): Promise<Response | null> {
    const response = await client.fetch(base + target, { method, body, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (response.ok) return response;
    const [code = "no code"] = textsOf(await response.text(), "Code");
    if (code === "NoSuchKey") return null;
    throw new Error(`S3 storage answered ${method} with ${response.status} (${code})`);
  }

  async function* keysUnder(prefix: string): AsyncGenerator<string> {
    const query = new URLSearchParams({ "list-type": "2", prefix });
    for (;;) {
      const page = (await (await call("GET", `?${query.toString()}`))?.text()) ?? "";
      yield* textsOf(page, "Key").filter(isKey);
      const [next] = textsOf(page, "NextContinuationToken");
      if (!next) return;
      query.set("continuation-token", next);
    }
  }

  return {
    async put(key, bytes) {
      await (await call("PUT", `/${checkKey(key)}`, bytes))?.arrayBuffer();
    },
    async get(key) {
      const response = await call("GET", `/${checkKey(key)}`);
      return response && new Uint8Array(await response.arrayBuffer());
    },
    list: () => keysUnder(""),
    async removeFolder(folder) {
      for await (const key of keysUnder(`${checkKey(folder)}/`)) await call("DELETE", `/${key}`);
    },
  };
}
