import { afterAll, beforeAll, expect, test } from "vitest";
import { createPrivatePost } from "@/client/board/private-posts";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { uploadFile } from "@/client/files/upload";
import { defaultCommunitySettings } from "@/protocol/community-settings";
import { person } from "@/protocol/party";
import { kinds } from "@/protocol/sealed/registry";
import { startTestServer } from "@/testing/server";

let server, admin, baker, chat;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  baker = await server.join("Baker");
  chat = await openDirect(baker, person(admin.member.id));
});
afterAll(() => server.close());

const change = (settings) => admin.api.community.change.mutate(settings);
const read = () => admin.api.community.settings.query();
const sendPlain = () => sendMessage(baker, chat, { text: "In the open", plainConfirmed: true });
const required = { code: "encryption_required" };

async function auditedChanges() {
  const entries = await server.db.auditEntry.findMany({
    where: { action: "settings.changed" },
    orderBy: { sequence: "asc" },
  });
  return entries.map(({ details }) => JSON.parse(details));
}

test("each change is audited with its old and new value, and what stays the same is not", async () => {
  await change({
    name: " Hill Street ",
    timeZone: "UTC",
    floorMinutes: -60,
    encryptionByKind: { message: "required" },
  });
  expect(await auditedChanges()).toEqual([
    { setting: "name", before: "Test Community", after: "Hill Street" },
    { setting: "floorMinutes", before: defaultCommunitySettings.floorMinutes, after: -60 },
  ]);
  expect((await server.connect().api.auth.door.query()).name).toBe("Hill Street");
});

test("changes made at once to different settings all hold", async () => {
  await Promise.all([
    change({ ceilingMinutes: 120 }),
    change({ rotationAgeDays: 0 }),
    change({ encryptionByKind: { document: "off" } }),
    change({ encryptionByKind: { reaction: "optional" } }),
  ]);
  expect((await read()).settings).toMatchObject({
    ceilingMinutes: 120,
    rotationAgeDays: 0,
    encryptionByKind: { document: "off", reaction: "optional" },
  });
});

test.each([
  { name: " " },
  { timeZone: "Middle/Earth" },
  { floorMinutes: 1 },
  { ceilingMinutes: 1.5 },
  { auditRetentionDays: 1 },
  { encryptionByKind: { letters: "off" } },
  { demo: true },
])("%j is refused, and takes the rest of its change with it", async (bad) => {
  const before = await read();
  await expect(change({ custody: "privateOnly", ...bad })).rejects.toMatchObject({ code: "invalid_input" });
  expect(await read()).toEqual(before);
});

test("the ways of joining and the file limit take effect at once", async () => {
  await change({ signUp: "invitation", largestFileBytes: 1000 });
  await expect(server.join("Tutor")).rejects.toMatchObject({ code: "invitation_required" });
  await expect(uploadFile(baker, new File([new Uint8Array(50_000)], "large.bin"))).rejects.toMatchObject({
    code: "file_too_large",
  });
});

test("the server refuses plain text where encryption is required, kind by kind", async () => {
  const plainPost = () => createPrivatePost(baker, { title: "A concern", text: "" }, { plainConfirmed: true });
  await expect(sendPlain()).rejects.toMatchObject(required);

  await change({ encryptionByKind: { message: "optional" } });
  await sendPlain();
  await sendMessage(baker, chat, { text: "Sealed as ever" });
  await expect(plainPost()).rejects.toMatchObject(required);

  await change({ encryptionByKind: { message: "required" } });
  await expect(sendPlain()).rejects.toMatchObject(required);
  expect((await readHistory(admin, chat.id)).entries.map(({ opened }) => opened.mode)).toEqual(["plain", "sealed"]);

  await change({ encryptionEnabled: false });
  await plainPost();
  const health = await admin.api.admin.health.query();
  expect(health.kinds.map(({ name }) => name)).toEqual(kinds.map(({ name }) => name));
  expect(health.kinds.filter(({ sealed, plain }) => sealed + plain > 0)).toMatchObject([
    { name: "message", sealed: 1, plain: 1 },
    { name: "privatePost", sealed: 0, plain: 1 },
  ]);
});

test("the environment overrides the admin, who is told so", async () => {
  await change({ encryptionEnabled: false, encryptionByKind: { message: "off" } });
  const policy = () => baker.api.sealed.policy.query();
  await server.restart({ ENCRYPTION_BY_KIND: "message=required" });
  expect((await read()).environment).toEqual({ encryptionEnabled: null, encryptionByKind: { message: "required" } });
  expect(await policy()).toMatchObject({ message: "required", payment: "off" });
  await expect(sendPlain()).rejects.toMatchObject(required);

  await server.restart({ ENCRYPTION_ENABLED: "true" });
  expect(await policy()).toMatchObject({ message: "required", payment: "required", reaction: "optional" });
  await server.restart({ ENCRYPTION_ENABLED: "false" });
  expect(new Set(Object.values(await policy()))).toEqual(new Set(["off"]));
});
