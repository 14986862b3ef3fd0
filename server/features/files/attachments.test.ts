import { randomBytes } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type ChatRef, openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { listDocuments, shareDocument } from "@/client/files/documents";
import { readFile } from "@/client/files/download";
import { uploadFile } from "@/client/files/upload";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import type { Session } from "@/client/session";
import { partCount } from "@/protocol/files/parts";
import type { StoredFile } from "@/protocol/files/stored-file";
import { limits } from "@/protocol/limits";
import { person, team } from "@/protocol/party";
import { openStorage } from "@/server/platform/storage/storage";
import { addDocument, storedKeys } from "@/testing/files";
import { startTestServer, type TestServer } from "@/testing/server";
import { sweepFiles } from "./sweep";

let server: TestServer;
let admin: Session;
let baker: Session;
let tutor: Session;
let direct: ChatRef;

const upload = (name: string) => uploadFile(baker, new File([name], name));
const outcome = (as: Session, file: StoredFile) =>
  readFile(as, file).then(
    (blob) => blob.text(),
    ({ code }) => code,
  );

async function attach(chat: ChatRef, name: string) {
  const file = await upload(name);
  return { file, ...(await sendMessage(baker, chat, { text: "", attachments: [file] })) };
}

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
  admin = await server.admin();
  direct = await openDirect(baker, person(tutor.member.id));
});
afterAll(() => server.close());

test("an attachment is for the message's readers, and goes when the message does", async () => {
  const { file, id } = await attach(direct, "photo");
  expect([await outcome(tutor, file), await outcome(admin, file)]).toEqual(["photo", "not_found"]);
  await baker.api.chat.deleteForEveryone.mutate({ conversationId: direct.id, id });
  expect([await outcome(tutor, file), await outcome(baker, file)]).toEqual(["not_found", "not_found"]);
  await sweepFiles.run(server.ctx);
  expect(await storedKeys(openStorage(server.services.settings), file.id)).toEqual([]);
});

test("who leaves a group keeps the earlier attachments, and gets no later one", async () => {
  const party = person(tutor.member.id);
  const group = await createGroup(baker, { name: "Allotment", parties: [party] });
  const earlier = await attach(group, "earlier");
  await changeGroup(baker, group, [{ type: "remove", party }]);
  const later = await attach(group, "later");
  expect([await outcome(tutor, earlier.file), await outcome(tutor, later.file)]).toEqual(["earlier", "not_found"]);
});

test("only the sender's own unused upload can be attached", async () => {
  const refusal = { code: "upload_gone" };
  await expect(
    sendMessage(tutor, direct, { text: "", attachments: [await upload("not theirs")] }),
  ).rejects.toMatchObject(refusal);
  await expect(
    sendMessage(baker, direct, { text: "", attachments: [await addDocument(baker, "kept")] }),
  ).rejects.toMatchObject(refusal);
});

test("the longest text fits with ten longest names, full thumbnails and a gibibyte's digests", async () => {
  const thumbnail = {
    type: "image/webp",
    width: 480,
    height: 480,
    data: randomBytes(limits.thumbnailBytes).toString("base64url"),
  } as const;
  const attachments = [];
  for (let index = 0; index < limits.attachmentsPerMessage; index++) {
    const file = await upload("\u0001".repeat(limits.fileNameChars));
    const digests = index === 0 ? Array(partCount(1024 ** 3)).fill(file.digests[0]) : file.digests;
    attachments.push({ ...file, type: "x".repeat(100), digests, thumbnail });
  }
  const sent = sendMessage(baker, direct, { text: "\u0001".repeat(limits.messageChars), attachments });
  await expect(sent).resolves.toHaveProperty("position");
});

test("a document shared with an organisation follows its roster", async () => {
  const id = await createOrganisation(admin, { name: "Library" });
  const file = await addDocument(baker, "lease");
  await shareDocument(baker, file.id, team(id));
  expect(await outcome(tutor, file)).toBe("not_found");
  await setRole(admin, id, tutor.member.id, "treasurer");
  expect((await listDocuments(tutor)).documents).toMatchObject([{ details: { ok: true, content: file } }]);
  expect(await outcome(tutor, file)).toBe("lease");
  await setRole(admin, id, tutor.member.id, null);
  expect(await outcome(tutor, file)).toBe("not_found");
});
