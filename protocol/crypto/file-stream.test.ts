import { createHash, randomBytes, randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { concat, fromBase64 } from "../bytes";
import { encryptedPartBytes, PART_BYTES, partCount } from "../files/parts";
import { CHUNK_BYTES, decrypt, importInputKey, newCipher } from "./cobblestone";
import { encryptPart } from "./file-part";
import { decryptFile, encryptFile } from "./file-stream";
import { labelled } from "./hash";
import { toSecret } from "./secret";

const communityId = randomUUID();
const digestOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("base64url");

async function encrypted(sizeBytes: number) {
  const plain = new Uint8Array(randomBytes(sizeBytes));
  const identity = { communityId, id: randomUUID(), sizeBytes };
  const reads: number[] = [];
  const encryption = await encryptFile(identity, async (start, end) => (reads.push(start), plain.slice(start, end)));
  const [parts, digests] = [[], []] as [Uint8Array<ArrayBuffer>[], string[]];
  for await (const { bytes, digest } of encryption.parts) {
    parts.push(bytes);
    digests.push(digest);
  }
  const inputKey = await importInputKey(toSecret(fromBase64(encryption.key)));
  const context = labelled("file", communityId, identity.id, String(sizeBytes));
  return { plain, parts, reads, inputKey, context, file: { ...identity, key: encryption.key, digests } };
}

async function opened(file: Parameters<typeof decryptFile>[0], parts: Uint8Array<ArrayBuffer>[]) {
  const pieces = [];
  for await (const piece of decryptFile(file, async (index) => parts[index] ?? new Uint8Array())) pieces.push(piece);
  return concat(...pieces);
}

test.each([
  0,
  1,
  CHUNK_BYTES - 1,
  CHUNK_BYTES,
  CHUNK_BYTES + 1,
  PART_BYTES - 1,
  PART_BYTES,
  PART_BYTES + 1,
  4 * PART_BYTES,
])("%i bytes come back, from parts of the lengths that the server expects", async (sizeBytes) => {
  const { plain, parts, reads, file } = await encrypted(sizeBytes);
  const indexes = [...Array(partCount(sizeBytes)).keys()];
  expect(parts.map(({ length }) => length)).toEqual(indexes.map((index) => encryptedPartBytes(sizeBytes, index)));
  expect(file.digests).toEqual(parts.map(digestOf));
  expect(reads).toEqual(indexes.map((index) => index * PART_BYTES));
  expect(digestOf(await opened(file, parts))).toBe(digestOf(plain));
});

test("the parts, joined, are one standard Cobblestone message", async () => {
  const { plain, parts, inputKey, context } = await encrypted(PART_BYTES + 5);
  expect(digestOf(await decrypt(inputKey, context, concat(...parts)))).toBe(digestOf(plain));
});

describe("a file that is not as it was written", async () => {
  const { file, parts, inputKey, context } = await encrypted(3 * PART_BYTES + 100);
  const other = await encrypted(3 * PART_BYTES + 100);
  const [first, second, third, last] = parts as [(typeof parts)[0], ...typeof parts];
  const refusal = { code: "verification_failed" };
  const changes = {
    "without its last part": [first, second!, third!],
    "with its last part cut short": [first, second!, third!, last!.slice(0, -1)],
    "with two parts in each other's place": [first, third!, second!, last!],
    "with a part of another file": [first, other.parts[1]!, third!, last!],
    "swapped for another": other.parts,
  };

  test.each(Object.entries(changes))("is refused %s, with or without matching digests", async (_, changed) => {
    await expect(opened(file, changed)).rejects.toMatchObject(refusal);
    await expect(opened({ ...file, digests: changed.map(digestOf) }, changed)).rejects.toMatchObject(refusal);
  });

  test("is refused under another id, size or community", async () => {
    for (const change of [{ id: randomUUID() }, { sizeBytes: 2 * PART_BYTES }, { communityId: randomUUID() }]) {
      await expect(opened({ ...file, ...change }, parts)).rejects.toMatchObject(refusal);
    }
  });

  test("is refused when a reader, who knows the key, has rewritten a part", async () => {
    const cipher = await newCipher(inputKey, context, first.slice(0, 24));
    const run = { firstChunk: (3 * PART_BYTES) / CHUNK_BYTES, last: true };
    const { bytes: rewritten } = await encryptPart({ cipher, run, bytes: new Uint8Array(116), plainLength: 100 });
    const changed = [first, second!, third!, rewritten];
    expect(await opened({ ...file, digests: changed.map(digestOf) }, changed)).toHaveProperty("length", file.sizeBytes);
    await expect(opened(file, changed)).rejects.toMatchObject(refusal);
  });
});
