import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { limits } from "@/protocol/limits";
import { textsOf } from "@/testing/chat";
import { lyingServer } from "@/testing/keys/lying-server";
import { partyOf } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";
import { chatListOf } from "./chat-list";
import { openDirect, readConversation } from "./conversations";
import { sendMessage } from "./messages";
import { createTimeline } from "./timeline";

let server;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.close());

test("a short message reaches the open chat and the list with no request, and a long one with one", async () => {
  const { connection, sent } = lyingServer(server);
  const [gardener, baker] = [await server.join("Gardener"), await server.join("Baker", { connection })];
  const chat = await openDirect(gardener, partyOf(baker));
  const { id } = await sendMessage(gardener, chat, { text: "First" });
  await expect.poll(() => baker.live.status).toBe("connected");
  const [timeline, list] = [createTimeline(baker, chat.id), chatListOf(baker)];
  for (const stop of [timeline.start(), list.start()]) onTestFinished(stop);
  const shown = () => [textsOf(timeline.get().entries).at(-1), list.get().conversations?.[0]?.unread];
  async function requestsFor(message, unread) {
    await Promise.all([timeline.catchUp(), list.reload()]);
    sent.length = 0;
    await sendMessage(gardener, chat, message);
    await expect.poll(shown).toEqual([message.text, unread]);
    return sent.filter(({ path }) => path.includes("chat.")).length;
  }

  await requestsFor({ text: "Second" }, 2);
  expect(await requestsFor({ text: "Third", replyToId: id }, 3)).toBe(0);
  expect(textsOf([...timeline.get().quoted.values()])).toEqual(["First"]);
  expect(list.get().conversations[0].wire).toEqual((await readConversation(baker, chat.id)).wire);
  expect(await requestsFor({ text: "x".repeat(limits.messageChars) }, 4)).toBeGreaterThan(0);
});
