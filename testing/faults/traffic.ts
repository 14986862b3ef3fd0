import { setTimeout } from "node:timers/promises";
import { expect } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { outboxOf } from "@/client/chat/outbox";
import { createTimeline } from "@/client/chat/timeline";
import { type Order, orderLine, transferOf } from "@/client/ledger/order";
import { sendOrder } from "@/client/ledger/pay";
import type { Session } from "@/client/session";
import { isAppError } from "@/protocol/errors";
import { mainAccountOf } from "@/protocol/ledger/account";
import { person } from "@/protocol/party";
import { openEverything } from "../upgrade/open-everything";

/** How long a member who was told that the server is away waits before pressing Pay again. */
const retryMs = 250;

const accountOf = ({ member }: Session) => mainAccountOf(person(member.id));
const textOf = (entry) => (entry.opened?.ok ? entry.opened.content.text : entry.opened?.reason);

/** One member writes to another and pays them without pause, while the other has the chat open. */
async function startFlow(from: Session, to: Session, isRunning: () => boolean) {
  const chat = await openDirect(from, person(to.member.id));
  const outbox = outboxOf(from);
  const timeline = createTimeline(to, chat.id);
  const flow = { from, to, sent: [], paid: [], timeline, closeChat: timeline.start() };

  async function chatOnce() {
    const text = `${from.member.name} writes ${flow.sent.length}`;
    outbox.enqueue(chat, { text });
    await expect.poll(() => outbox.get().waiting, { timeout: 150_000 }).toEqual([]);
    flow.sent.push(text);
  }

  async function payOnce() {
    const text = `${from.member.name} pays ${flow.paid.length}`;
    const order: Order = [orderLine(transferOf(accountOf(from), accountOf(to), 1), "work", { text })];
    for (;;) {
      try {
        await sendOrder(from, order, { repeatConfirmed: true });
        return void flow.paid.push(text);
      } catch (error) {
        if (!isAppError(error, "offline", "unavailable")) throw error;
        await setTimeout(retryMs);
      }
    }
  }

  async function repeat(step) {
    while (isRunning()) await step();
  }
  return { ...flow, done: Promise.all([repeat(chatOnce), repeat(payOnce)]) };
}

/** @param pairs Who writes to whom. No two pairs may be the same two members. */
export async function startTraffic(pairs: [Session, Session][]) {
  let running = true;
  const flows = await Promise.all(pairs.map(([from, to]) => startFlow(from, to, () => running)));
  const done = Promise.all(flows.map((flow) => flow.done));
  done.catch(() => (running = false));
  const counts = () => flows.flatMap(({ sent, paid }) => [sent.length, paid.length]);

  async function arrival() {
    for (const { sent, timeline } of flows) {
      const newest = sent.at(-1);
      await expect.poll(() => timeline.get().entries.map(textOf)).toContain(newest);
    }
  }

  return {
    /** Resolves once every member has had another message and another payment acknowledged. */
    async progress() {
      const before = counts();
      await expect.poll(() => !running || counts().every((count, index) => count > before[index] + 1)).toBe(true);
      if (!running) await done;
    },
    /** Resolves once each reader has been shown, live, the newest message that has been acknowledged so far. */
    arrival,
    abandon: () => void (running = false),

    /** Checks that each acknowledged write arrived live and is stored, exactly once and in order. Returns their numbers. */
    async finish() {
      running = false;
      await done;
      await arrival();
      for (const { from, to, sent, paid, timeline, closeChat } of flows) {
        const shown = timeline.get().entries.map(textOf);
        expect(shown).toEqual(sent.slice(-shown.length));
        closeChat();

        const stored = await openEverything(to);
        const written = (field) =>
          Object.values(stored[field])
            .filter(({ authorId }) => authorId === from.member.id)
            .map(({ content }) => content.text)
            .sort();
        expect(written("message.body")).toEqual(sent.toSorted());
        expect(written("payment.description")).toEqual(paid.toSorted());
      }
      return { messages: flows.flatMap(({ sent }) => sent).length, payments: flows.flatMap(({ paid }) => paid).length };
    },
  };
}
