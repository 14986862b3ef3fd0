import { afterAll, beforeAll, expect, test } from "vitest";
import { person } from "@/protocol/party";
import { startTestServer } from "@/testing/server";
import { listConversations, openDirect, readChanges, readHistory } from "./conversations";
import { changeGroup, createGroup } from "./groups";
import { sendMessage } from "./messages";

let server, baker, tutor, gardener;
beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
  gardener = await server.join("Gardener");
});
afterAll(() => server.close());

test("a direct chat and a group carry messages", async () => {
  const chat = await openDirect(baker, person(tutor.member.id));
  await sendMessage(baker, chat, { text: "Hello" });
  expect((await readHistory(tutor, chat.id)).entries[0].opened.content.text).toBe("Hello");
  expect((await readChanges(tutor, chat.id, 0)).entries[0].opened.content.text).toBe("Hello");
  const group = await createGroup(baker, {
    name: "Bread",
    parties: [person(tutor.member.id)],
    rules: { history: false },
  });
  await changeGroup(baker, group, [{ type: "add", holders: [{ party: person(gardener.member.id), role: "holder" }] }]);
  await sendMessage(baker, group, { text: "Welcome" });
  const [[listed]] = [(await listConversations(gardener).next()).value];
  expect([listed.details.content.name, listed.unread, listed.lastEntry.opened.content.text]).toEqual([
    "Bread",
    1,
    "Welcome",
  ]);
});
