import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { toBase64 } from "@/protocol/bytes";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { startTestServer } from "@/testing/server";
import { openDirect } from "../chat/conversations";
import { sendMessage } from "../chat/messages";
import { readFile } from "../files/download";
import { uploadFile } from "../files/upload";
import { piecesOf } from "../own-data/transcript";
import { createPrivatePost, loadPrivatePost } from "./private-posts";
import { draftReport } from "./reports";

let server, admin, reporter, sender, chat;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  reporter = await server.join("Baker");
  sender = await server.join("Tutor");
  chat = await openDirect(sender, person(reporter.member.id));
});
afterAll(() => server.close());

const thumbnail = { type: "image/webp", width: 1, height: 1, data: toBase64(randomBytes(limits.thumbnailBytes)) };
const usedBytes = async () => (await reporter.api.files.allowance.query()).usedBytes;
const post = (report, text = "") => createPrivatePost(reporter, { title: "Reported message", text, report });
const received = async ({ id }) => (await loadPrivatePost(admin, id)).body.content.report;

/** A message without text. Each file holds its own name. */
async function sendFiles(...names) {
  const attachments = [];
  for (const name of names) attachments.push({ ...(await uploadFile(sender, new File([name], name))), thumbnail });
  await sendMessage(sender, chat, { text: "", attachments });
  const { messageId: id } = await server.db.file.findUniqueOrThrow({ where: { id: attachments[0].id } });
  return {
    quoted: { text: "", attachments, authorId: sender.member.id, sentAt: new Date().toISOString() },
    remove: () => sender.api.chat.deleteForEveryone.mutate({ conversationId: chat.id, id }),
  };
}

test("a report's copy outlives the message, is for the moderators, and goes with the report", async () => {
  const { quoted, remove } = await sendFiles("rude.jpg");
  const draft = draftReport(reporter, quoted);
  const { id } = await post(await draft.prepare());
  await draft.discard();
  await remove();

  const [copy] = (await received({ id })).attachments;
  expect(copy).toMatchObject({ name: "rude.jpg", thumbnail });
  expect(copy.key).not.toBe(quoted.attachments[0].key);
  expect(await (await readFile(admin, copy)).text()).toBe("rude.jpg");
  await expect(readFile(sender, copy)).rejects.toMatchObject({ code: "not_found" });

  await reporter.api.board.deletePrivate.mutate({ id });
  await expect(readFile(admin, copy)).rejects.toMatchObject({ code: "not_found" });
  expect(await usedBytes()).toBe(0);
});

test("trying again copies nothing twice, and giving up frees the room", async () => {
  const draft = draftReport(reporter, (await sendFiles("rude.jpg")).quoted);
  const before = await usedBytes();
  expect(await draft.prepare()).toEqual(await draft.prepare());
  expect(await usedBytes()).toBe(before + "rude.jpg".length);
  await draft.discard();
  expect(await usedBytes()).toBe(before);
});

test("a file that is spoiled, too large or gone does not stop the report", async () => {
  const { quoted, remove } = await sendFiles("whole", "spoiled", "large");
  quoted.attachments[1].digests = quoted.attachments[0].digests;
  quoted.attachments[2].sizeBytes = limits.reportedFileBytes + 1;
  expect(await received(await post(await draftReport(reporter, quoted).prepare()))).toMatchObject({
    attachments: [{ name: "whole" }],
    leftOut: [
      { name: "spoiled", thumbnail },
      { name: "large", thumbnail },
    ],
  });
  await remove();
  expect((await draftReport(reporter, quoted).prepare()).leftOut).toHaveLength(3);
});

test("without copies, a report holds no key to the file", async () => {
  const { quoted } = await sendFiles("rude.jpg");
  const { attachments, leftOut } = await draftReport(reporter, quoted).prepare({ withCopies: false });
  expect([attachments, leftOut]).toEqual([[], [{ name: "rude.jpg", thumbnail }]]);
  expect(piecesOf(leftOut)).toEqual(["rude.jpg"]);
});

test("a report cannot take a file that is someone else's", async () => {
  await expect(post((await sendFiles("rude.jpg")).quoted)).rejects.toMatchObject({ code: "upload_gone" });
});

test("the fullest message can be reported with the longest reason", async () => {
  const names = Array.from({ length: limits.attachmentsPerMessage }, () => "語".repeat(limits.fileNameChars));
  const quoted = { ...(await sendFiles(...names)).quoted, text: "\u0001".repeat(limits.messageChars) };
  const sent = await post(await draftReport(reporter, quoted).prepare(), "語".repeat(limits.postChars));
  expect((await received(sent)).attachments).toHaveLength(limits.attachmentsPerMessage);
});

test("a reporter who has no room still reports", async () => {
  const { quoted } = await sendFiles("rude.jpg");
  const { quotaBytes } = await reporter.api.files.allowance.query();
  await server.db.file.create({
    data: { id: crypto.randomUUID(), ownerId: reporter.member.id, sizeBytes: quotaBytes },
  });
  expect((await draftReport(reporter, quoted).prepare()).leftOut).toEqual([{ name: "rude.jpg", thumbnail }]);
});
