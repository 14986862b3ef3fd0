import { once } from "node:events";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { utf8 } from "@/protocol/bytes";
import { temporaryPath } from "@/testing/database";
import { storedKeys } from "@/testing/files";
import { noS3, s3Bucket, startS3 } from "@/testing/s3";
import { readSettings } from "../settings/settings";
import { openStorage } from "./storage";

const s3 = noS3 ? undefined : await startS3();
afterAll(() => s3?.close());

describe.each([
  ["disk", { DATA_DIR: temporaryPath() }],
  ["S3", s3?.environment],
])("%s storage", (_, environment) => {
  beforeEach(({ skip }) => skip(!environment, noS3));
  const storage = environment && openStorage(readSettings(environment));

  test("gives back what was put, lists it, and removes one folder only", async () => {
    expect(await storedKeys(storage)).toEqual([]);
    for (const key of ["owner/a/0", "owner/a/1", "owner/ab/0"]) await storage.put(key, utf8(key));
    expect(new TextDecoder().decode((await storage.get("owner/a/1"))!)).toBe("owner/a/1");
    expect(await storage.get("owner/a/2")).toBeNull();
    expect(await storedKeys(storage)).toEqual(["owner/a/0", "owner/a/1", "owner/ab/0"]);
    await storage.removeFolder("owner/a");
    await storage.removeFolder("owner/never");
    expect(await storedKeys(storage)).toEqual(["owner/ab/0"]);
  });

  test.each(["../beside", "owner/../other", "", "owner//0", "a?b"])("refuses the key %j", async (key) => {
    await expect(storage.put(key, utf8("x"))).rejects.toThrow("A storage key");
    await expect(storage.get(key)).rejects.toThrow("A storage key");
  });
});

test("a failed write to disk leaves nothing, and what a crash left is not listed", async () => {
  const dataDir = temporaryPath();
  const storage = openStorage(readSettings({ DATA_DIR: dataDir }));
  const folder = path.join(dataDir, "files/owner/a");
  await mkdir(path.join(folder, "0"), { recursive: true });
  await expect(storage.put("owner/a/0", utf8("x"))).rejects.toThrow();
  expect(await readdir(folder)).toEqual(["0"]);
  await writeFile(path.join(folder, "1.unfinished"), "x");
  expect(await storedKeys(storage)).toEqual([]);
});

test("a missing bucket is a fault, not a missing file", async ({ skip }) => {
  skip(!s3, noS3);
  const storage = openStorage(readSettings({ ...s3.environment, S3_BUCKET: "other" }));
  await expect(storage.get("owner/a/0")).rejects.toThrow("NoSuchBucket");
});

test("a request that is signed with the wrong secret is a fault", async ({ skip }) => {
  skip(!s3, noS3);
  const storage = openStorage(readSettings({ ...s3.environment, S3_SECRET_ACCESS_KEY: "another secret" }));
  await expect(storage.get("owner/a/0")).rejects.toThrow("SignatureDoesNotMatch");
});

// A real service would need over a thousand keys for this, and might choose a token that needs no escaping.
test("a listing is followed from page to page", async () => {
  const pages = createServer((request, response) => {
    const token = new URL(request.url!, "http://127.0.0.1").searchParams.get("continuation-token");
    response.end(
      token === "n+/=" ? "<Key>b/0</Key>" : "<Key>a/0</Key><NextContinuationToken>n+/=</NextContinuationToken>",
    );
  }).listen(0, "127.0.0.1");
  await once(pages, "listening");
  const S3_ENDPOINT = `http://127.0.0.1:${(pages.address() as AddressInfo).port}`;
  expect(await storedKeys(openStorage(readSettings({ ...s3Bucket, S3_ENDPOINT })))).toEqual(["a/0", "b/0"]);
  pages.close();
});
