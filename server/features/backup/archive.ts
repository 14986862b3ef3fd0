import { createHash, randomUUID, type Hash } from "node:crypto";
import { link, open, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { buffer } from "node:stream/consumers";
import { createGunzip, createGzip } from "node:zlib";
import tar from "tar-stream";
import { frame } from "@/protocol/bytes";
import { hasCode, OperatorError } from "@/server/platform/system/errors";

/** An archive is a gzipped tar of small entries, so that neither end holds much in memory. */
export type ArchivedFile = { name: string; bytes: Uint8Array };

/** The last entry: SHA-256 over the name and the content of every entry before it. */
const digestName = "digest";
const largestEntryBytes = 64 * 1024 * 1024;

const absorb = (hash: Hash, { name, bytes }: ArchivedFile) =>
  hash.update(frame(name, String(bytes.length))).update(bytes);

async function packEntries(pack: tar.Pack, entries: AsyncIterable<ArchivedFile>): Promise<void> {
  const add = ({ name, bytes }: ArchivedFile) =>
    new Promise<void>((resolve, reject) => {
      const entry = pack.entry({ name, mode: 0o600 }, Buffer.from(bytes), (error) =>
        error ? reject(error) : resolve(),
      );
      entry.on("error", reject);
    });
  const hash = createHash("sha256");
  for await (const entry of entries) {
    absorb(hash, entry);
    await add(entry);
  }
  await add({ name: digestName, bytes: Buffer.from(hash.digest("hex")) });
  pack.finalize();
}

/** The file appears whole or not at all, and never replaces another. */
export async function writeArchive(file: string, entries: AsyncIterable<ArchivedFile>): Promise<void> {
  const draft = `${file}.${randomUUID()}.partial`;
  try {
    const output = (await open(draft, "wx", 0o600)).createWriteStream({ flush: true });
    const pack = tar.pack();
    // Most of the content is ciphertext, which harder work would not shrink.
    const written = pipeline(pack, createGzip({ level: 1 }), output);
    await Promise.all([written, packEntries(pack, entries)]).finally(() => pack.destroy());
    await link(draft, file);
  } catch (error) {
    if (hasCode(error, "ENOSPC", "EDQUOT")) throw new OperatorError(`The disk is full, so ${file} was not written.`);
    throw error;
  } finally {
    await rm(draft, { force: true });
  }
}

/** @throws OperatorError at the latest after the last entry, if any byte was changed, added or lost. */
export async function* readArchive(file: string): AsyncGenerator<ArchivedFile, void> {
  const damaged = new OperatorError(`${file} is damaged, or is not a Quiet Hours backup.`);
  const input = (await open(file)).createReadStream();
  const extract = tar.extract();
  // A failure anywhere in the pipeline ends `extract` with it, and so surfaces in the loop.
  pipeline(input, createGunzip(), extract).catch(() => undefined);
  const hash = createHash("sha256");
  let digest: string | undefined;
  try {
    for await (const stream of extract) {
      const { name, type, size } = stream.header;
      // The stream of a folder that claims a size, or of a file whose size is unreadable, would never end.
      const isReadable = type === "file" && typeof size === "number" && size <= largestEntryBytes;
      if (digest !== undefined || !isReadable) throw damaged;
      const bytes = await buffer(stream);
      if (name === digestName) {
        digest = bytes.toString();
      } else {
        absorb(hash, { name, bytes });
        yield { name, bytes };
      }
    }
  } catch {
    throw damaged;
  } finally {
    input.destroy();
  }
  if (digest !== hash.digest("hex")) throw damaged;
}
