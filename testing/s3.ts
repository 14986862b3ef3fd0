import { createRequire } from "node:module";
import { temporaryPath } from "./database";

const S3rver = createRequire(import.meta.url)("s3rver");

/** An S3-compatible service on loopback, with the settings that point a server at it. */
export async function startS3() {
  const bucket = "files";
  const options = { address: "127.0.0.1", port: 0, silent: true, directory: temporaryPath() };
  const service = new S3rver({ ...options, configureBuckets: [{ name: bucket }] });
  const { port } = await service.run();
  return {
    environment: {
      S3_ENDPOINT: `http://127.0.0.1:${port}`,
      S3_BUCKET: bucket,
      S3_ACCESS_KEY_ID: "S3RVER",
      S3_SECRET_ACCESS_KEY: "S3RVER",
    },
    close: (): Promise<void> => service.close(),
  };
}
