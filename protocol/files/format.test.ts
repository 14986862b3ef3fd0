import { createDecipheriv, createHash, createHmac, randomBytes, randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { encryptFile } from "../crypto/file-stream";

function frame(...parts: string[]) {
  const lengthOf = (part: string) => Buffer.from(Buffer.byteLength(part).toString(16).padStart(8, "0"), "hex");
  return Buffer.concat(parts.flatMap((part) => [lengthOf(part), Buffer.from(part)]));
}

test("a stored file opens by docs/files.md alone, whose numbers can never change", async () => {
  const content = randomBytes(4_194_304 + 5);
  const file = { communityId: randomUUID(), id: randomUUID(), sizeBytes: content.length };
  const encryption = await encryptFile(file, async (start, end) => new Uint8Array(content.subarray(start, end)));
  const parts = [];
  for await (const { bytes, digest } of encryption.parts) {
    expect(digest).toBe(createHash("sha256").update(bytes).digest("base64url"));
    parts.push(bytes);
  }
  expect(parts.map(({ length }) => length)).toEqual([56 + 256 * 16_400, 5 + 16]);

  const stream = Buffer.concat(parts);
  const info = Buffer.concat([
    Buffer.from("c2sp.org/chunked-encryption@v1+AEAD_AES_256_GCM\0"),
    stream.subarray(0, 24),
    frame("quiet-hours/v1/file", file.communityId, file.id, "4194309"),
  ]);
  const block = (previous: Buffer, counter: number) =>
    createHmac("sha512", Buffer.from(encryption.key, "base64url"))
      .update(Buffer.concat([previous, info, Buffer.of(counter)]))
      .digest();
  const first = block(Buffer.of(), 1);
  const derived = Buffer.concat([first, block(first, 2)]);
  expect(stream.subarray(24, 56)).toEqual(derived.subarray(44, 76));

  const opened = [];
  for (let at = 56; at < stream.length; at += 16_400) {
    const chunk = stream.subarray(at, at + 16_400);
    const nonce = Buffer.from(derived.subarray(32, 44));
    nonce.writeUInt16BE(nonce.readUInt16BE(10) ^ opened.length, 10);
    const cipher = createDecipheriv("aes-256-gcm", derived.subarray(0, 32), nonce).setAuthTag(chunk.subarray(-16));
    opened.push(Buffer.concat([cipher.update(chunk.subarray(0, -16)), cipher.final()]));
  }
  expect(Buffer.concat(opened).equals(content)).toBe(true);
});
