/** Members in groups, each with a live stream, while the groups take turns to be written to at a steady rate. */
import { Agent } from "node:http";
import { setTimeout } from "node:timers/promises";
import { createGroup } from "@/client/chat/groups";
import { sealMessage } from "@/client/chat/messages";
import { createTimeline } from "@/client/chat/timeline";
import { createLive } from "@/client/live/live";
import { changeTopic } from "@/protocol/chat/topics";
import { inChunks } from "@/protocol/in-chunks";
import type { ServerProcess } from "@/testing/server-process";
import { textOf } from "./dealings";
import { inLanes, median, percentile, rounded } from "./measure";
import { addNeighbours, deviceOf, type Neighbour, sessionOf } from "./neighbours";
import { postSend } from "./post-send";
import { withServer } from "./stage";

type Closable = { close(): void };

const streamCount = 2000;
const groupSize = 10;
const messagesPerSecond = 100;
const warmUpSeconds = 4;
/** Longer than the time between pings, so that one round of those falls within it. */
const measuredSeconds = 22;
const graceMs = 10_000;
const metricsToken = crypto.randomUUID();

async function gauge(server: ServerProcess, name: string): Promise<number> {
  const reply = await fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${metricsToken}` } });
  return Number(new RegExp(`^quiet_hours_${name} (\\S+)`, "m").exec(await reply.text())?.[1]);
}

/** One member writes, one has the chat open, and all of them listen. */
async function gather(server: ServerProcess, members: Neighbour[], opened: Closable[]) {
  const [first, second, ...others] = members;
  if (!first || !second) throw new Error("A group needs two members");
  const [writer, reader] = [await sessionOf(server, first), await sessionOf(server, second)];
  opened.push(writer.live, reader.live);
  const chat = await createGroup(writer, { name: "Street", parties: members.map(({ party }) => party) });
  const listeners = await inLanes(others, async (other) => createLive(await deviceOf(server, other), other.id));
  opened.push(...listeners);
  const timeline = createTimeline(reader, chat.id);
  const stop = timeline.start();
  opened.push({ close: stop });
  await timeline.catchUp();
  await reader.keyrings.readers(chat.subject);
  const lastChange = timeline.get().conversation?.lastChange ?? 0;
  return { writer, timeline, chat, lastChange, streams: [writer.live, reader.live, ...listeners] };
}

type Group = Awaited<ReturnType<typeof gather>>;

/** Times count from when a message was due, so a sender that falls behind cannot hide a delay. */
async function sendSteadily(groups: Group[], seconds: number) {
  const count = seconds * messagesPerSecond;
  const turns = Array.from({ length: count }, (_, index) => groups[index % groups.length] ?? []).flat();
  const messages = await inLanes(turns, async (group) => ({
    group,
    change: ++group.lastChange,
    input: await sealMessage(group.writer, group.chat, { text: textOf("streamed") }),
  }));
  const dueMs = new Map<string, number>();
  const heardMs: number[] = [];
  const openedMs: number[] = [];

  function note(samples: number[], conversationId: string, change: number) {
    const due = dueMs.get(`${conversationId} ${change}`);
    if (due !== undefined) samples.push(performance.now() - due);
  }

  const subscriptions = groups.flatMap(({ chat, timeline, streams }) => {
    let shownThrough = 0;
    function noteOpened() {
      for (const { position, opened } of timeline.get().entries) {
        if (position > shownThrough && opened?.ok) note(openedMs, chat.id, (shownThrough = position));
      }
    }
    const hearing = streams.map((stream) => stream.on(changeTopic, ({ change }) => note(heardMs, chat.id, change)));
    return [timeline.subscribe(noteOpened), ...hearing];
  });
  const agent = new Agent({ keepAlive: true });
  const startMs = performance.now();
  const sends = [];
  for (const [index, { group, change, input }] of messages.entries()) {
    const due = startMs + (1000 * index) / messagesPerSecond;
    if (due > performance.now()) await setTimeout(due - performance.now());
    dueMs.set(`${group.chat.id} ${change}`, due);
    // A send that an overloaded node refuses shows among the lost.
    sends.push(
      postSend(group.writer.baseUrl, agent, group.writer.cookie, JSON.stringify(input)).catch(() => undefined),
    );
  }
  await Promise.all(sends);
  agent.destroy();
  const missing = () => count * (groupSize + 1) - heardMs.length - openedMs.length;
  for (const end = performance.now() + graceMs; missing() > 0 && performance.now() < end;) await setTimeout(50);
  for (const unsubscribe of subscriptions) unsubscribe();

  const spread = (samples: number[]) => ({ median: median(samples), p99: percentile(samples, 0.99) });
  return { messages: count, lost: missing(), heardMs: spread(heardMs), openedMs: spread(openedMs) };
}

async function measure(server: ServerProcess, opened: Closable[]) {
  const admin = await server.admin();
  server.closeSessions();
  const neighbours = await addNeighbours(server, admin.community.id, streamCount);
  const groups = await inLanes(inChunks(neighbours, groupSize), (members) => gather(server, members, opened));
  while (groups.flatMap(({ streams }) => streams).some(({ status }) => status !== "connected")) await setTimeout(50);
  await server.query("ANALYZE");
  await sendSteadily(groups, warmUpSeconds);

  const memory: Promise<number>[] = [];
  const sampler = setInterval(() => memory.push(gauge(server, "resident_memory_bytes")), 1000);
  const delivery = await sendSteadily(groups, measuredSeconds).finally(() => clearInterval(sampler));
  const peakMemoryMB = rounded(Math.max(...(await Promise.all(memory))) / 1e6);
  return { liveStreams: { streams: await gauge(server, "live_streams"), ...delivery, peakMemoryMB } };
}

export function measureStreams() {
  const opened: Closable[] = [];
  const closeAll = () => opened.forEach((stream) => stream.close());
  return withServer((server) => measure(server, opened).finally(closeAll), { METRICS_TOKEN: metricsToken });
}
