/** An S3-compatible service for tests: `rclone serve s3`, which checks each request's signature. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import { packageRoot } from "@/server/platform/system/folders";
import { temporaryPath } from "./database";

/** rclone takes any of its options from the environment, so it gets none of this shell's. */
const env = { PATH: process.env.PATH };

/** Versions before 1.65, such as that of Debian 12, do not have the command. */
const servesS3 = (program: string) =>
  spawnSync(program, ["serve", "s3", "--help"], { env, encoding: "utf8" }).stdout?.includes("--auth-key");

/** The copy that scripts/programs.js fetched, or else the machine's own. */
const rclone = [path.join(packageRoot, "node_modules/.cache/rclone/bin/rclone"), "rclone"].find(servesS3);

/** Why the tests of S3 have to skip, if they do. */
export const noS3 = rclone
  ? undefined
  : "There is no S3 server: install rclone 1.65 or later, or micromamba for npm test to fetch it with.";
if (noS3) console.warn(`The tests of S3 are skipped. ${noS3}`);

export const s3Bucket = { S3_BUCKET: "files", S3_ACCESS_KEY_ID: "test-key", S3_SECRET_ACCESS_KEY: "test-secret" };

/** Serves an empty bucket on loopback, and gives the settings that point a server at it. */
export async function startS3() {
  const folder = temporaryPath();
  const buckets = path.join(folder, "buckets");
  await mkdir(path.join(buckets, s3Bucket.S3_BUCKET), { recursive: true });
  const options = [
    "--addr=127.0.0.1:0",
    `--auth-key=${s3Bucket.S3_ACCESS_KEY_ID},${s3Bucket.S3_SECRET_ACCESS_KEY}`,
    // With no configuration file it knows no remote, and serves the folder alone.
    "--config=",
    `--cache-dir=${path.join(folder, "cache")}`,
  ];
  const child = spawn(rclone, ["serve", "s3", ...options, buckets], { env, stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(child, "close");
  const S3_ENDPOINT = await new Promise<string>((resolve, reject) => {
    let log = "";
    child.stderr.setEncoding("utf8").on("data", (chunk) => {
      const address = /(http:\/\/127\.0\.0\.1:\d+)\//.exec((log += chunk));
      if (address) resolve(address[1]);
    });
    closed.then(() => reject(new Error(`rclone has exited:\n${log}`)), reject);
  });
  return {
    environment: { ...s3Bucket, S3_ENDPOINT },
    async close() {
      child.kill();
      await closed;
    },
  };
}
