import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { team } from "@/protocol/party";
import { entriesIn, textsOf } from "@/testing/chat";
import { partyOf } from "@/testing/ledger";
import { testPassword } from "@/testing/members";
import { startTestServer, type TestServer } from "@/testing/server";
import { uploadFile } from "../files/upload";
import { createOrganisation, setRole } from "../organisations/organisations";
import { deleteAccount } from "../own-data/delete-account";
import type { Session } from "../session";
import { chatListOf } from "./chat-list";
import { type ChatRef, openDirect } from "./conversations";
import { changeGroup, createGroup } from "./groups";
import { editMessage, react, sendMessage } from "./messages";
import { createTimeline } from "./timeline";

let server: TestServer;
let baker: Session, tutor: Session;
beforeAll(async () => {
  server = await startTestServer();
  [baker, tutor] = [await server.join("Baker"), await server.join("Tutor")];
});
afterAll(() => server.close());

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 10_000 });

/** The baker's open chat, and its line in their list. */
async function watching({ id }: ChatRef) {
  await vi.waitUntil(() => baker.live.status === "connected", 10_000);
  const [timeline, list] = [createTimeline(baker, id), chatListOf(baker)];
  onTestFinished(timeline.start());
  onTestFinished(list.start());
  const listed = () => list.get().conversations?.find((chat) => chat.id === id);
  await vi.waitUntil(() => timeline.get().conversation && listed(), 10_000);
  return { shown: timeline.get, listed };
}

test("a removed participant's open chat loses what is deleted, and keeps a trace of what is edited", async () => {
  const group = await createGroup(tutor, { name: "Class", parties: [partyOf(baker)] });
  const first = await sendMessage(tutor, group, { text: "To delete" });
  const second = await sendMessage(tutor, group, { text: "To edit" });
  await react(baker, group, second.id, "👍");
  await sendMessage(tutor, group, { text: "To keep", replyToId: second.id });
  await changeGroup(tutor, group, [{ type: "remove", party: partyOf(baker) }]);
  const { shown } = await watching(group);
  expect(textsOf(shown().entries)).toEqual(["To delete", "To edit", "To keep"]);

  await tutor.api.chat.deleteForEveryone.mutate({ conversationId: group.id, id: first.id });
  await eventually(() => textsOf(shown().entries)).toEqual(["deleted", "To edit", "To keep"]);
  const among = <Item extends { id: string }>(entries: Item[]) => entries.find(({ id }) => id === second.id);
  await editMessage(tutor, group, among(await entriesIn(tutor, group)), "Edited");
  const trace = { type: "deleted", edited: true, opened: null, wire: { body: null, reactions: [] } };
  await eventually(() => among(shown().entries)).toMatchObject(trace);
  expect(shown().quoted.get(second.id)).toMatchObject(trace);
  expect(shown().entries.find(({ id }) => id === first.id)?.edited).toBe(false);
});

test("a deleted member's file names and previews leave an open chat, and their words stay", async () => {
  const lodger = await server.join("Lodger");
  const chat = await openDirect(lodger, partyOf(baker));
  const thumbnail = { type: "image/png", width: 1, height: 1, data: "cHJldmlldw" } as const;
  const photo = { ...(await uploadFile(lodger, new File(["x"], "my-door.png"))), thumbnail };
  await sendMessage(baker, chat, { text: "", attachments: [await uploadFile(baker, new File(["x"], "recipe.txt"))] });
  await sendMessage(lodger, chat, { text: "Here", attachments: [photo] });
  const { shown, listed } = await watching(chat);
  const everything = () => JSON.stringify([shown().entries, listed()]);
  expect(everything()).toMatch(/my-door.*cHJldmlldw/);

  await deleteAccount(lodger, { password: testPassword });
  await eventually(everything).not.toMatch(/my-door|cHJldmlldw/);
  expect(shown().entries.map(({ opened }) => opened)).toMatchObject([
    { content: { attachments: [{ name: "recipe.txt" }] } },
    { content: { text: "Here", removedFiles: 1 } },
  ]);
});

test("an organisation's chat leaves the screen of someone who is removed from it", async () => {
  const id = await createOrganisation(tutor, { name: "Library" });
  await setRole(tutor, id, baker.member.id, "treasurer");
  const chat = await openDirect(tutor, team(id));
  await sendMessage(tutor, chat, { text: "For the team" });
  const { shown, listed } = await watching(chat);
  expect(textsOf(shown().entries)).toEqual(["For the team"]);
  await setRole(tutor, id, baker.member.id, null);
  await eventually(() => [shown().entries, listed()]).toEqual([[], undefined]);
});
