import { randomBytes } from "node:crypto";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { temporaryPath } from "@/testing/database";
import { readArchive, writeArchive } from "./archive";

const entries = [
  { name: "first", bytes: Buffer.from("one payment") },
  { name: "empty", bytes: Buffer.alloc(0) },
  { name: `files/${"long/".repeat(60)}name`, bytes: randomBytes(300_000) },
];

async function* given() {
  yield* entries;
}

async function readAll(file) {
  const read = [];
  for await (const entry of readArchive(file)) read.push(entry);
  return read;
}

const file = temporaryPath();
beforeAll(() => writeArchive(file, given()));

test("gives back what was written", async () => {
  const comparable = ({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")];
  expect((await readAll(file)).map(comparable)).toEqual(entries.map(comparable));
});

const inside = (change) => (bytes) => gzipSync(change(gunzipSync(bytes)));
const flip = (offset) => (bytes) => bytes.map((byte, index) => (index === offset ? byte ^ 1 : byte));
/** Raises a byte of the first tar header, and lowers its name's first so that its checksum still holds. */
const raise = (offset, by) => (bytes) => bytes.with(offset, bytes[offset] + by).with(0, bytes[0] - by);

test.each([
  ["has a folder with content", inside(raise(156, 5))],
  ["has a size that is no number", inside(raise(124, 81))],
  ["is empty", () => ""],
  ["is something else", () => "name,email\n"],
  ["is cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["lacks its last byte", (bytes) => bytes.subarray(0, -1)],
  ["has a flipped bit", flip(100_000)],
  ["was changed and packed again", inside(flip(512))],
  ["lost an entry", inside((bytes) => bytes.subarray(1024))],
  ["lost its digest", inside((bytes) => bytes.subarray(0, 1024))],
])("refuses an archive that %s", async (_name, damage) => {
  const damaged = temporaryPath();
  await writeFile(damaged, damage(await readFile(file)));
  await expect(readAll(damaged)).rejects.toThrow(/is damaged/);
});

test("leaves no file when its source fails, and never replaces one", async () => {
  const folder = temporaryPath();
  await mkdir(folder);
  async function* failing() {
    yield* entries;
    throw new Error("The database went away");
  }
  await expect(writeArchive(path.join(folder, "backup"), failing())).rejects.toThrow("went away");
  expect(await readdir(folder)).toEqual([]);
  await expect(writeArchive(file, given())).rejects.toMatchObject({ code: "EEXIST" });
});
