import path from "node:path";
import type { Bytes } from "@/protocol/bytes";
import type { Settings } from "../settings/settings";
import { diskStorage } from "./disk";
import { s3Storage } from "./s3";

/** Where the encrypted parts of files are kept. Keys are as `checkKey` allows. */
export type Storage = {
  /** Durable once it returns. A failure leaves nothing under the key. */
  put(key: string, bytes: Bytes): Promise<void>;
  get(key: string): Promise<Bytes | null>;
  /** Every key, in no particular order. */
  list(): AsyncIterable<string>;
  /** Removes every key that begins with this folder and a slash. */
  removeFolder(folder: string): Promise<void>;
};

/** Holds no connection, so there is nothing to close. */
export function openStorage(settings: Settings): Storage {
  const { s3Bucket: bucket, s3Endpoint: endpoint, s3Region: region } = settings;
  const { s3AccessKeyId: accessKeyId, s3SecretAccessKey: secretAccessKey } = settings;
  return bucket && endpoint && accessKeyId && secretAccessKey
    ? s3Storage({ bucket, endpoint, region, accessKeyId, secretAccessKey })
    : diskStorage(path.join(settings.dataDir, "files"));
}
