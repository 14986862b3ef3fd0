/** Runs in Chromium, on the server's own origin, as the member who is signed in there. */
import { resumeSession } from "@/client/auth/resume-session";
import type { ChatRef } from "@/client/chat/conversations";
import { changeGroup } from "@/client/chat/groups";
import { sealMessage } from "@/client/chat/messages";
import { createConnection } from "@/client/connection";
import { browserStorage } from "@/client/device/storage";
import { encryptInBackground } from "@/client/files/encrypt";
import { fromBase64 } from "@/protocol/bytes";
import { messageBody } from "@/protocol/chat/kinds";
import { alternate, median, timeMs } from "../measure";
import { rsaPerRecord, verifyOnly, withAge, withOpenPgp } from "./peers";

const FIELDS = 500;
const TEXT_BYTES = 200;
const FILE_BYTES = 32 * 1024 * 1024;
/** What the signature of such a message covers: its context and its ciphertext. */
const SIGNED_BYTES = 720;

const textOf = (index: number) => `${index} `.padEnd(TEXT_BYTES, "The hedge is done. ");
const texts = Array.from({ length: FIELDS }, (_, index) => textOf(index));

async function resume() {
  const connection = createConnection({
    baseUrl: location.origin,
    fetch: fetch.bind(window),
    storage: browserStorage(),
  });
  const session = await resumeSession(connection);
  if (!session) throw new Error("Not signed in");
  return session;
}

/** The longest that the page went without getting to a timer, which no task can be longer than. */
async function longestTaskMs(work: () => Promise<unknown>): Promise<number> {
  let [last, longest] = [performance.now(), 0];
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work();
  tick();
  clearInterval(timer);
  return longest;
}

async function fill(direct: ChatRef) {
  const session = await resume();
  for (const text of texts) await session.api.chat.send.mutate(await sealMessage(session, direct, { text }));
  session.close();
}

/** @param direct The chat that was filled. */
async function compare(direct: ChatRef) {
  const session = await resume();
  const { records, keys } = await session.api.sealed.list.query({ kind: "message", field: "body", limit: FIELDS });
  await session.keyrings.absorb(keys);
  const facts = { conversation: direct.subject, replyToId: null };
  const ours = async () => {
    const opened = await Promise.all(
      records.map(({ id, envelope }) => session.sealing.open(messageBody, { id, facts }, envelope)),
    );
    return opened.map((field) => (field.ok ? field.content.text : field.reason));
  };

  const file = new Uint8Array(FILE_BYTES);
  for (let offset = 0; offset < FILE_BYTES; offset += 65_536)
    crypto.getRandomValues(file.subarray(offset, offset + 65_536));
  const encryptOurs = async () => {
    const identity = { communityId: session.community.id, id: crypto.randomUUID(), sizeBytes: FILE_BYTES };
    const { parts } = await encryptInBackground(identity, (start, end) => Promise.resolve(file.subarray(start, end)));
    const encrypted = [];
    for await (const part of parts) encrypted.push(part);
    return encrypted;
  };

  const [pgp, age] = [await withOpenPgp(texts, file), await withAge(texts, file)];
  const openers = { ours, rsaPerRecord: await rsaPerRecord(texts), openpgp: pgp.open, age: age.open };
  for (const [name, open] of Object.entries(openers)) {
    if ((await open()).sort().join() !== texts.toSorted().join()) throw new Error(`${name} did not open the texts`);
  }
  const open500Ms = await alternate({ ...openers, verifyOnly: await verifyOnly(FIELDS, SIGNED_BYTES) }, 11);
  const encrypt32MiBMs = await alternate({ ours: encryptOurs, openpgp: pgp.encryptFile, age: age.encryptFile }, 7);
  const tasks = [];
  for (let round = 0; round < 5; round++) tasks.push(await longestTaskMs(encryptOurs));
  session.close();
  return { open500Ms, encrypt32MiBMs, encrypt32MiBLongestTaskMs: median(tasks) };
}

async function seal(chats: { two: ChatRef; fiveHundred: ChatRef }) {
  const session = await resume();
  const sealOne = (chat: ChatRef) => sealMessage(session, chat, { text: textOf(0) });
  const sealHundred = (chat: ChatRef) => async () => {
    for (let count = 0; count < 100; count++) await sealOne(chat);
  };
  const bytesFor = async (chat: ChatRef) => fromBase64((await sealOne(chat)).body).length;
  const storedBytesByReaders = { two: await bytesFor(chats.two), fiveHundred: await bytesFor(chats.fiveHundred) };
  const seal100MsByReaders = await alternate(
    { two: sealHundred(chats.two), fiveHundred: sealHundred(chats.fiveHundred) },
    21,
  );
  session.close();
  return { storedBytesByReaders, seal100MsByReaders };
}

/** The whole change: fetching the 500 logs afresh, wrapping, and the server's verifying and storing. */
async function rotate(group: ChatRef) {
  const session = await resume();
  await session.keyrings.readers(group.subject);
  const times: number[] = [];
  const tasks = [];
  for (let round = 0; round < 5; round++) {
    tasks.push(
      await longestTaskMs(async () =>
        times.push(await timeMs(() => changeGroup(session, group, [{ type: "rotate" }]))),
      ),
    );
  }
  session.close();
  return { ms: median(times), longestTaskMs: median(tasks) };
}

const bench = { fill, compare, seal, rotate };

declare global {
  interface Window {
    bench: typeof bench;
  }
}
window.bench = bench;
