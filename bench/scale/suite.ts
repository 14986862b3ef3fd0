import { listConversations, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { readStatement } from "@/client/ledger/payments";
import { limits } from "@/protocol/limits";
import type { ServerProcess } from "@/testing/server-process";
import { payTo, textOf, writeTo } from "../dealings";
import { alternate, inLanes, rounded } from "../measure";
import { addNeighbours, withNeighbours } from "../neighbours";
import { withServer } from "../stage";
import { loadMessages, loadPayments, type Size } from "./history";

const large: Size = { messages: 1_000_000, payments: 200_000 };
const tenth: Size = { messages: large.messages / 10, payments: large.payments / 10 };
const bystanders = 150;
const rounds = 21;

/** A member with 50 chats and nothing read. The newest records, which are the ones that are fetched, are real. */
async function populate(server: ServerProcess, { messages, payments }: Size) {
  const member = await server.join("Gardener");
  await addNeighbours(server, member.community.id, bystanders);
  const chats = await withNeighbours(server, member.community.id, limits.pageSize, async (neighbours) => {
    await payTo(member, neighbours);
    const started = await writeTo(member, neighbours);
    const [busy, talker] = [started[0], neighbours[0]];
    if (!busy || !talker) throw new Error("There is no chat");
    await Promise.all([loadMessages(server, busy.id, messages), loadPayments(server, member.member.id, payments)]);
    await writeTo(member, neighbours);
    await inLanes(neighbours, (_, index) => sendMessage(talker, busy, { text: textOf(index) }));
    return { busy, all: started };
  });
  await server.query("VACUUM ANALYZE");
  await server.query("CHECKPOINT");

  const opened = [
    ...(await readHistory(member, chats.busy.id)).entries.map((entry) => entry.opened),
    ...(await readStatement(member)).payments.map((payment) => payment.opened),
  ];
  for await (const page of listConversations(member))
    opened.push(...page.flatMap((one) => one.lastEntry?.opened ?? []));
  if (opened.filter((field) => field?.ok).length !== 3 * limits.pageSize) throw new Error("A page did not open");

  // Opening costs the same at any size and would hide a difference, so only the request is timed.
  const { chat, payments: ledger } = member.api;
  return {
    chatList: () => chat.list.query({}),
    historyPage: () => chat.history.query({ conversationId: chats.busy.id }),
    statementPage: () => ledger.statement.query({}),
    unreadCounts: () => Promise.all(chats.all.map(({ id }) => chat.conversation.query({ conversationId: id }))),
  };
}

async function compare(servers: { large: ServerProcess; tenth: ServerProcess }) {
  const [inLarge, inTenth] = await Promise.all([populate(servers.large, large), populate(servers.tenth, tenth)]);
  const scaleMs: Record<string, object> = {};
  for (const name of ["chatList", "historyPage", "statementPage", "unreadCounts"] as const) {
    const times = await alternate({ large: inLarge[name], tenth: inTenth[name] }, rounds);
    scaleMs[name] = { ...times, ratio: rounded((times.large ?? NaN) / (times.tenth ?? NaN)) };
  }
  return { scaleMs };
}

export const measureScale = () => withServer((large) => withServer((tenth) => compare({ large, tenth })));
