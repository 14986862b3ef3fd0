import { createHash, randomBytes } from "node:crypto";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { fetchRoute } from "@/client/connection";
import { listDocuments, saveDocument, shareDocument, unshareDocument } from "@/client/files/documents";
import { readFile } from "@/client/files/download";
import { createUpload, uploadFile } from "@/client/files/upload";
import { createUploadQueue, type QueuedUpload } from "@/client/files/upload-queue";
import type { Session } from "@/client/session";
import { defaultCommunitySettings } from "@/protocol/community-settings";
import { documentCircle } from "@/protocol/files/kinds";
import { PART_BYTES as PART, partPath } from "@/protocol/files/parts";
import type { StoredFile } from "@/protocol/files/stored-file";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { openStorage } from "@/server/platform/storage/storage";
import { addDocument, storedKeys } from "@/testing/files";
import { noS3, startS3 } from "@/testing/s3";
import { startTestServer, type TestServer } from "@/testing/server";
import { markBackupRunning } from "../backup/running";
import { sweepFiles } from "./sweep";

const digestOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");
const digestRead = async (as: Session, file: StoredFile) =>
  digestOf(new Uint8Array(await (await readFile(as, file)).arrayBuffer()));
const detailsFor = async (as: Session, id: string) => (await listDocuments(as, { id })).documents[0]?.details;

let server: TestServer;
let baker: Session;
let tutor: Session;
/** Stands between Baker and the server. */
let intercept: ((url: string, init: RequestInit, send: () => Promise<Response>) => Promise<Response>) | undefined;
const storage = () => openStorage(server.services.settings);
const bytesOf = async (body: RequestInit["body"]) => Buffer.from(await new Response(body).arrayBuffer());
const sweep = () => sweepFiles.run(server.ctx);

beforeAll(async () => {
  server = await startTestServer();
  const connection = server.connect((fetch) => (input, init = {}) => {
    const send = () => fetch(input, init);
    return intercept ? intercept(String(input), init, send) : send();
  });
  baker = await server.join("Baker", { connection });
  tutor = await server.join("Tutor");
});
afterEach(async () => {
  intercept = undefined;
  const { largestFileBytes, fileQuotaBytes } = defaultCommunitySettings;
  await server.configure({ largestFileBytes, fileQuotaBytes, encryptionByKind: {} });
});
afterAll(() => server.close());

describe("a document", () => {
  test.each([
    ["empty", 0],
    ['../ünï "cödé" <b>\n📎.tar.gz', 16_384],
    [".hidden", PART],
  ])("named %j, of %i bytes, comes back", async (name, sizeBytes) => {
    const content = randomBytes(sizeBytes);
    const { id } = await addDocument(baker, name, content);
    const details = await detailsFor(baker, id);
    expect(details).toMatchObject({
      ok: true,
      mode: "sealed",
      authorId: baker.member.id,
      content: { name, sizeBytes },
    });
    expect(details?.ok && (await digestRead(baker, details.content))).toBe(digestOf(content));
  });

  test("keeps its extension when its name is too long", async () => {
    const { name } = await addDocument(baker, `${"📎".repeat(200)}.pdf`);
    expect(name).toBe(`${"📎".repeat(125)}.pdf`);
  });

  test("gives the server neither name, type, key nor content, and is stored under its owner's id", async () => {
    const sent: Buffer[] = [];
    intercept = async (url, { body }, send) => (sent.push(Buffer.from(url), await bytesOf(body)), send());
    const file = await addDocument(baker, "zebra-name.txt", "zebra-content", "text/zebra");
    expect(await storedKeys(storage(), file.id)).toEqual([`${baker.member.id}/${file.id}/0`]);
    const { details } = await server.db.document.findUniqueOrThrow({ where: { id: file.id } });
    const seen = Buffer.concat([...sent, details, (await storage().get(`${baker.member.id}/${file.id}/0`))!]);
    for (const secret of ["zebra", file.key]) expect(seen.includes(secret)).toBe(false);
  });

  test("is read by those it is shared with, until it is unshared or they leave", async () => {
    const file = await addDocument(baker, "recipe.txt", "flour");
    for (const remover of [baker, tutor]) {
      await shareDocument(baker, file.id, person(tutor.member.id));
      expect(await detailsFor(tutor, file.id)).toMatchObject({ ok: true, content: file });
      expect(await (await readFile(tutor, file)).text()).toBe("flour");
      await unshareDocument(remover, file.id, person(tutor.member.id));
      expect(await detailsFor(tutor, file.id)).toBeUndefined();
      await expect(readFile(tutor, file)).rejects.toMatchObject({ code: "not_found" });
    }
    expect(await server.db.auditEntry.count({ where: { action: "file.sharing_changed", subjectId: file.id } })).toBe(4);
  });

  test("is managed and deleted by its owner alone", async () => {
    const { id } = await addDocument(baker, "mine.txt");
    const party = person(tutor.member.id);
    await shareDocument(baker, id, party);
    await expect(shareDocument(tutor, id, person((await server.admin()).member.id))).rejects.toThrow();
    await expect(tutor.api.files.delete.mutate({ id })).rejects.toMatchObject({ code: "not_found" });
    const promotion = baker.keyrings.change(
      { subject: documentCircle(id), edits: [{ type: "role", party, role: "manager" }] },
      (change) => baker.api.files.changeReaders.mutate({ id, change }),
    );
    await expect(promotion).rejects.toMatchObject({ code: "forbidden" });
  });

  test.each(["files.changeReaders", "files.save"])("is saved once when the answer to %s is lost", async (call) => {
    const file = await uploadFile(baker, new File(["x"], "twice.txt"));
    intercept = async (url, _, send) => {
      const response = await send();
      if (url.includes(call)) throw new TypeError("fetch failed");
      return response;
    };
    await saveDocument(baker, file).catch(() => undefined);
    intercept = undefined;
    await saveDocument(baker, file);
    expect(await detailsFor(baker, file.id)).toMatchObject({ ok: true, content: file });
  });

  test("can be plain only where the policy allows", async () => {
    const file = await uploadFile(baker, new File(["x"], "notice.txt"));
    await expect(saveDocument(baker, file, { plainConfirmed: true })).rejects.toMatchObject({
      code: "encryption_required",
    });
    await server.configure({ encryptionByKind: { document: "optional" } });
    await saveDocument(baker, file, { plainConfirmed: true });
    expect(await detailsFor(baker, file.id)).toMatchObject({ mode: "plain" });
  });

  test("is refused when storage has swapped it for another of the same size", async () => {
    const [file, other] = [await addDocument(baker, "yes.txt", "yes"), await addDocument(baker, "no.txt", "no!")];
    await storage().put(`${baker.member.id}/${file.id}/0`, (await storage().get(`${baker.member.id}/${other.id}/0`))!);
    await expect(readFile(baker, file)).rejects.toMatchObject({ code: "file_damaged" });
  });

  test("is refused when storage has reordered, cut or lost its parts", async () => {
    const file = await addDocument(baker, "large.bin", randomBytes(3 * PART));
    const keys = await storedKeys(storage(), file.id);
    const parts = await Promise.all(keys.map(async (key) => (await storage().get(key))!));
    await storage().put(keys[1]!, parts[2]!);
    await expect(readFile(baker, file)).rejects.toMatchObject({ code: "file_damaged" });
    await storage().put(keys[1]!, parts[1]!);
    await storage().put(keys[3]!, new Uint8Array());
    await expect(readFile(baker, file)).rejects.toMatchObject({ code: "file_damaged" });
    await storage().removeFolder(`${baker.member.id}/${file.id}`);
    await expect(readFile(baker, file)).rejects.toMatchObject({ code: "file_missing" });
  });
});

describe("an upload", () => {
  test("carries on after a failure with the very same bytes, even if its source has changed", async () => {
    const content = randomBytes(4 * PART + 7);
    const source = new File([content], "changing.bin");
    const read = new Set<number>();
    source.slice = (start = 0, end) =>
      new Blob([read.has(start) ? randomBytes(end! - start) : (read.add(start), content.subarray(start, end))]);
    const sent: [string, string][] = [];
    let full = true;
    intercept = async (url, { method, body }, send) => {
      if (method === "PUT") sent.push([url.at(-1)!, digestOf(await bytesOf(body))]);
      return full && url.endsWith("/parts/1") ? new Response(null, { status: 413 }) : send();
    };
    const upload = createUpload(baker, source);
    await expect(upload.send()).rejects.toMatchObject({ code: "too_large" });
    full = false;
    const file = await upload.send();
    expect(sent.map(([index]) => index).sort()).toEqual(["0", "1", "1", "2", "3", "4"]);
    expect(new Set(sent.map(([, digest]) => digest)).size).toBe(5);
    expect(await digestRead(baker, file)).toBe(digestOf(content));
  });

  test("and a download each outlast a dropped connection", async () => {
    const dropped = new Set<string>();
    intercept = async (url, { method = "GET" }, send) => {
      const response = await send();
      if (!url.includes("/parts/") || dropped.has(method)) return response;
      dropped.add(method);
      throw new TypeError("fetch failed");
    };
    const file = await uploadFile(baker, new File(["steady"], "a.txt"));
    expect(await (await readFile(baker, file)).text()).toBe("steady");
    expect([...dropped]).toEqual(["PUT", "GET"]);
  });

  test("reports progress, and frees its quota when cancelled", async () => {
    const { usedBytes } = await tutor.api.files.allowance.query();
    const queue = createUploadQueue(tutor);
    const progressed = new Promise<void>((resolve) =>
      queue.subscribe(() => {
        const [upload] = queue.get();
        if (upload?.doneBytes === PART) resolve(upload.cancel());
      }),
    );
    queue.add(new File([randomBytes(5 * PART)], "unwanted.bin"), () => expect.unreachable());
    await progressed;
    expect(queue.get()).toEqual([]);
    await expect.poll(() => tutor.api.files.allowance.query()).toMatchObject({ usedBytes });
  });

  test("keeps to the largest size and the quota, also when several begin at once", async () => {
    const { usedBytes } = await tutor.api.files.allowance.query();
    await server.configure({ largestFileBytes: 1000, fileQuotaBytes: usedBytes + 2000 });
    const begin = (sizeBytes: number) => tutor.api.files.beginUpload.mutate({ id: crypto.randomUUID(), sizeBytes });
    await expect(begin(1001)).rejects.toMatchObject({ code: "file_too_large", details: { limitMB: 0.001 } });
    const outcomes = await Promise.all(
      Array.from({ length: 8 }, () =>
        begin(1000).then(
          () => "begun",
          ({ code }) => code,
        ),
      ),
    );
    expect(outcomes.sort()).toEqual([...Array(2).fill("begun"), ...Array(6).fill("quota_exceeded")]);
  });

  test("takes only parts of the right number and length, and is whole only with all of them", async () => {
    const id = crypto.randomUUID();
    await baker.api.files.beginUpload.mutate({ id, sizeBytes: 10 });
    const put = (index: number, length: number) =>
      fetchRoute(baker, partPath(id, index), { method: "PUT", body: new Uint8Array(length) });
    await expect(put(0, 81)).rejects.toMatchObject({ code: "malformed" });
    await expect(put(0, 83)).rejects.toMatchObject({ code: "too_large" });
    await expect(put(1, 26)).rejects.toMatchObject({ code: "not_found" });
    await expect(baker.api.files.finishUpload.mutate({ id })).rejects.toMatchObject({ code: "upload_incomplete" });
    await put(0, 82);
    await baker.api.files.finishUpload.mutate({ id });
  });
});

describe("the sweep", () => {
  test("takes abandoned uploads, and leaves recent ones and old documents", async () => {
    const [abandoned, recent] = await Promise.all(["a", "b"].map((name) => uploadFile(baker, new File([name], name))));
    const kept = await addDocument(baker, "old.txt");
    const touchedAt = new Date(Date.now() - (limits.abandonedUploadHours + 1) * 3_600_000);
    await server.db.file.updateMany({ where: { id: { in: [abandoned!.id, kept.id] } }, data: { touchedAt } });
    await sweep();
    const left = await Promise.all([abandoned!, recent!, kept].map(({ id }) => storedKeys(storage(), id)));
    expect(left.map(({ length }) => length)).toEqual([0, 1, 1]);
  });

  test("may take an upload between two tries, which then starts afresh", async () => {
    const queue = createUploadQueue(baker);
    const failure = () =>
      new Promise<QueuedUpload>((resolve) =>
        queue.subscribe(() => queue.get().forEach((upload) => upload.state === "failed" && resolve(upload))),
      );
    intercept = async (url, _, send) => (url.includes("finishUpload") ? new Response(null, { status: 413 }) : send());
    const stored = new Promise((resolve) =>
      queue.add(new File(["patient"], "late.txt"), async (file) => resolve(file)),
    );
    const failed = await failure();
    intercept = undefined;
    await server.db.file.updateMany({ where: { state: "uploading" }, data: { touchedAt: new Date(0) } });
    await sweep();

    failed.retry();
    const gone = await failure();
    expect(gone.error).toMatchObject({ code: "upload_gone" });
    gone.retry();
    expect(await (await readFile(baker, await stored)).text()).toBe("patient");
  });

  test("takes a deleted document, but not while a backup runs", async () => {
    const file = await addDocument(baker, "done.txt");
    const backup = await server.services.pool.connect();
    await markBackupRunning(backup);
    await baker.api.files.delete.mutate({ id: file.id });
    await expect(readFile(baker, file)).rejects.toMatchObject({ code: "not_found" });
    await sweep();
    expect(await storedKeys(storage(), file.id)).toHaveLength(1);
    await backup.query("SELECT pg_advisory_unlock_all()").finally(() => backup.release());
    await sweep();
    expect(await storedKeys(storage(), file.id)).toEqual([]);
    expect(await server.db.file.count({ where: { id: file.id } })).toBe(0);
  });
});

test("with S3 storage, a file goes to the bucket and comes back", async ({ skip, onTestFinished }) => {
  skip(Boolean(noS3), noS3);
  const s3 = await startS3();
  onTestFinished(s3.close);
  await server.restart(s3.environment);
  const content = randomBytes(PART + 1);
  const file = await addDocument(baker, "bucket.bin", content);
  expect(await storedKeys(storage())).toEqual([0, 1].map((index) => `${baker.member.id}/${file.id}/${index}`));
  expect(await digestRead(baker, file)).toBe(digestOf(content));
});
