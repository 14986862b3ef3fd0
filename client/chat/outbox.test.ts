import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { textsIn, textsOf } from "@/testing/chat";
import { partyOf } from "@/testing/ledger";
import { startTestServer, type TestServer } from "@/testing/server";
import type { Session } from "../session";
import { chatListOf } from "./chat-list";
import { openDirect } from "./conversations";
import { changeGroup, createGroup } from "./groups";
import { editMessage, sendMessage } from "./messages";
import { outboxOf } from "./outbox";
import { createTimeline } from "./timeline";

let server: TestServer;
let baker: Session, gardener: Session, tutor: Session;
/** What becomes of Baker's `chat.send` requests. */
let line: "sound" | "down" | "losesAnswers" = "sound";
let attempts = 0;

const unreliable =
  (send: typeof fetch): typeof fetch =>
  async (url, init) => {
    if (line === "sound" || !String(url).includes("chat.send")) return send(url, init);
    if (line === "losesAnswers") await (await send(url, init)).text();
    attempts++;
    throw new TypeError("fetch failed");
  };

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker", { connection: server.connect(unreliable) });
  [gardener, tutor] = [await server.join("Gardener"), await server.join("Tutor")];
});
afterAll(() => server.close());

const newGroup = () => createGroup(gardener, { name: "Crew", parties: [partyOf(baker), partyOf(tutor)] });

/** A new outbox on Baker's device, as a reload or a second tab has. */
function openTab() {
  const outbox = outboxOf({ ...baker });
  outbox.start();
  onTestFinished(outbox.stop);
  return outbox;
}

async function failing(how: typeof line, work: () => void) {
  [line, attempts] = [how, 0];
  work();
  await expect.poll(() => attempts).toBeGreaterThan(1);
}

const emptied = () => expect.poll(() => baker.store.keys("outbox/")).toEqual([]);

test("messages whose answers are lost arrive once and in order, after a reload and from two tabs", async () => {
  const chat = await newGroup();
  const texts = ["First line", "Second line", "Third line", "Fourth line"];
  const outbox = openTab();
  await failing("losesAnswers", () => texts.forEach((text) => outbox.enqueue(chat, { text })));
  expect(await textsIn(gardener, chat)).toEqual(["First line"]);
  expect(await baker.store.keys("outbox/")).toHaveLength(texts.length);
  outbox.stop();

  line = "sound";
  const tabs = [openTab(), openTab()];
  await emptied();
  await expect.poll(() => tabs.flatMap((tab) => tab.get().waiting)).toEqual([]);
  expect(await textsIn(gardener, chat)).toEqual(texts);
});

test("a message that waited while someone was removed is sealed again", async () => {
  const chat = await newGroup();
  const outbox = openTab();
  await failing("down", () => outbox.enqueue(chat, { text: "Waited" }));
  await changeGroup(gardener, chat, [{ type: "remove", party: partyOf(tutor) }]);
  line = "sound";
  await emptied();
  expect(await textsIn(gardener, chat)).toEqual(["Waited"]);
});

test("a refused message stays, and holds back only its own chat", async () => {
  const [direct, group] = [await openDirect(baker, partyOf(tutor)), await newGroup()];
  const block = (blocked: boolean) => tutor.api.chat.setBlocked.mutate({ memberId: baker.member.id, blocked });
  await block(true);
  const outbox = openTab();
  const id = outbox.enqueue(direct, { text: "Refused" });
  outbox.enqueue(direct, { text: "Behind it" });
  outbox.enqueue(group, { text: "Elsewhere" });
  await expect
    .poll(() => outbox.get().waiting)
    .toMatchObject([{ stuck: true, error: { code: "not_deliverable" } }, { body: null }]);
  await block(false);
  outbox.retry(id);
  await emptied();
  expect([await textsIn(tutor, direct), await textsIn(tutor, group)]).toEqual([
    ["Refused", "Behind it"],
    ["Elsewhere"],
  ]);
});

test("the open chat and the list catch up on what happened while their server was down", async () => {
  const chat = await newGroup();
  const elsewhere = await server.addNode();
  onTestFinished(() => elsewhere.close());
  const writer = await elsewhere.signIn("Gardener");
  for (const text of ["To edit", "To delete"]) await sendMessage(writer, chat, { text });
  const [timeline, list] = [createTimeline(tutor, chat.id), chatListOf(tutor)];
  onTestFinished(timeline.start());
  onTestFinished(list.start());
  const shown = () => textsOf(timeline.get().entries);
  await expect.poll(shown).toEqual(["To edit", "To delete"]);
  const [toEdit, toDelete] = timeline.get().entries.slice(-2);

  await server.stop();
  await editMessage(writer, chat, toEdit, "Edited");
  await writer.api.chat.deleteForEveryone.mutate({ conversationId: chat.id, id: toDelete.id });
  const { id } = await sendMessage(writer, chat, { text: "New" });
  await server.restart();
  await expect.poll(shown).toEqual(["Edited", "deleted", "New"]);
  await expect.poll(() => list.get().conversations?.[0]).toMatchObject({ id: chat.id, unread: 2, lastEntry: { id } });

  await changeGroup(writer, chat, [{ type: "remove", party: partyOf(tutor) }]);
  await expect.poll(() => timeline.get().conversation.left).toBe(true);
  await tutor.api.chat.deleteForMe.mutate({ conversationId: chat.id, id });
  await expect.poll(shown).toEqual(["Edited", "deleted"]);
});
