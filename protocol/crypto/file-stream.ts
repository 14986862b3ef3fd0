/** A file as one Cobblestone message under a random key of its own, a part at a time. */
import { type Bytes, fromBase64, toBase64 } from "../bytes";
import { AppError } from "../errors";
import { CHUNKS_PER_PART, encryptedPartBytes, PART_BYTES, partCount } from "../files/parts";
import { nextTask } from "../next-task";
import { cipherOf, decryptRun, HEADER_BYTES, importInputKey, type MessageCipher, newCipher } from "./cobblestone";
import { digestOf } from "./file-part";
import { type Hash, labelled } from "./hash";
import { type JobRunner, runJobHere } from "./jobs";
import { randomSecret, toSecret } from "./secret";

export type FileIdentity = { communityId: string; id: string; sizeBytes: number };
export type EncryptedPart = { index: number; bytes: Bytes; digest: Hash };

/** Enough to keep reading, encrypting and hashing all busy, and few enough to keep memory flat. */
const PARTS_AT_ONCE = 4;

const contextOf = ({ communityId, id, sizeBytes }: FileIdentity) =>
  labelled("file", communityId, id, String(sizeBytes));

const runOf = ({ sizeBytes }: FileIdentity, index: number) => ({
  firstChunk: index * CHUNKS_PER_PART,
  last: index === partCount(sizeBytes) - 1,
});

/** Each part's result in order, with the next few already under way. `work` is called once a part. */
async function* eachPart<Result>({ sizeBytes }: FileIdentity, work: (index: number) => Promise<Result>) {
  const count = partCount(sizeBytes);
  const underWay: Promise<Result>[] = [];
  for (let next = 0; ;) {
    while (next < count && underWay.length < PARTS_AT_ONCE) {
      const result = work(next++);
      // A failure surfaces when its turn comes, and never if the caller has stopped by then.
      result.catch(() => undefined);
      underWay.push(result);
    }
    const first = underWay.shift();
    if (!first) return;
    yield await first;
  }
}

/**
 * Encrypts under a new key. No part can be asked for twice, so no nonce can cover two different texts even if the
 * source changes: to send a part again, keep its bytes.
 * @param read Gives exactly the bytes from `start` up to `end`.
 */
export async function encryptFile(
  file: FileIdentity,
  read: (start: number, end: number) => Promise<Bytes>,
  runJob: JobRunner = runJobHere,
) {
  const secret = randomSecret();
  const cipher = await newCipher(await importInputKey(secret), contextOf(file));
  let turn = Promise.resolve();
  const parts = eachPart(file, async (index): Promise<EncryptedPart> => {
    const start = index * PART_BYTES;
    const plain = await read(start, Math.min(start + PART_BYTES, file.sizeBytes));
    // One after another, so that parts which were read together do not hold the page up together.
    await (turn = turn.then(nextTask));
    const bytes = new Uint8Array(encryptedPartBytes(file.sizeBytes, index));
    bytes.set(plain, bytes.length - plain.length);
    const part = { cipher, run: runOf(file, index), bytes, plainLength: plain.length };
    return { index, ...(await runJob("encryptPart", part)) };
  });
  return { key: toBase64(secret), parts };
}

/**
 * The file's content, a verified part at a time. Every reader knows the key and could encrypt something else with it;
 * the digests, which the author signed, rule that out. The content is whole only if this ends without throwing.
 * @throws AppError `verification_failed`
 */
export async function* decryptFile(
  file: FileIdentity & { key: string; digests: Hash[] },
  fetchPart: (index: number) => Promise<Bytes>,
): AsyncGenerator<Bytes> {
  const key = await importInputKey(toSecret(fromBase64(file.key)));
  const parts = eachPart(file, async (index) => {
    const bytes = await fetchPart(index);
    await nextTask();
    const intact =
      bytes.length === encryptedPartBytes(file.sizeBytes, index) && (await digestOf(bytes)) === file.digests[index];
    if (!intact) throw new AppError("verification_failed");
    return { index, bytes };
  });
  let cipher: MessageCipher | undefined;
  for await (const { index, bytes } of parts) {
    await nextTask();
    cipher ??= await cipherOf(key, contextOf(file), bytes);
    yield await decryptRun(cipher, bytes.subarray(index === 0 ? HEADER_BYTES : 0), runOf(file, index));
  }
}
