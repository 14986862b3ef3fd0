import { randomUUID } from "node:crypto";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import * as z from "zod";
import { createLive } from "@/client/live/live";
import { silenceMs } from "@/client/live/stream";
import { limits } from "@/protocol/limits";
import { defineTopic, pingIntervalMs } from "@/protocol/live";
import { transact } from "@/server/platform/db/client";
import { createHub } from "@/server/platform/live/hub";
import { startTestServer } from "@/testing/server";
import { endSessions, findLiveSessions } from "../credentials/sessions";
import { publish } from "./publish";

const news = defineTopic("news", z.object({ word: z.string() }));
let server, other, admin, baker;
const opened = [];

beforeAll(async () => {
  server = await startTestServer();
  other = await server.addNode();
  admin = await server.admin();
  baker = await server.join("Baker");
});
afterEach(() => {
  vi.useRealTimers();
  for (const live of opened.splice(0)) live.close();
});
afterAll(async () => {
  await other.close();
  await server.close();
});

function watch(session, changes = {}) {
  const live = createLive({ ...session, ...changes }, session.member.id);
  const watcher = { live, heard: [], connections: 0 };
  live.on(news, ({ word }) => watcher.heard.push(word));
  live.onConnected(() => watcher.connections++);
  opened.push(live);
  return watcher;
}

async function listening(session, changes) {
  const watcher = watch(session, changes);
  await expect.poll(() => watcher.connections).toBe(1);
  return watcher;
}

const say = (audience, word) => transact(server.db, (tx) => publish(tx, audience, news, { word }));

/** Events keep their order, so once this last one is in, nothing earlier is still on its way. */
async function heardBy(...watchers) {
  await say("everyone", "end");
  for (const { heard } of watchers) await expect.poll(() => heard.at(-1)).toBe("end");
  return watchers.map(({ heard }) => heard.splice(0).slice(0, -1));
}

async function viewerOf({ member }) {
  const { id } = await server.db.session.findFirstOrThrow({ where: { memberId: member.id } });
  return { memberId: member.id, sessionId: id, role: "member", status: "active" };
}

test("an event reaches its audience on any node, once, and only after the commit", async () => {
  const watchers = [await listening(admin), await listening(baker, { baseUrl: other.baseUrl })];
  await say({ members: [baker.member.id, baker.member.id] }, "for one");
  const undone = transact(server.db, async (tx) => {
    await publish(tx, "everyone", news, { word: "undone" });
    throw new Error("rolled back");
  });
  await expect(undone).rejects.toThrow("rolled back");
  expect(await heardBy(...watchers)).toEqual([[], ["for one"]]);
});

test("an audience of 500 is reached to its last member, with the largest event", async () => {
  const watchers = [await listening(admin), await listening(baker)];
  const members = [admin.member.id, ...Array.from({ length: 498 }, () => randomUUID()), baker.member.id];
  const word = "x".repeat(1900);
  await say({ members }, word);
  expect(await heardBy(...watchers)).toEqual([[word], [word]]);
  await expect(say({ members }, word + word)).rejects.toThrow("over 2000 bytes");
});

test("a team's events reach the holders of its live keyring, and not those of one that was replaced", async () => {
  const team = `team:${randomUUID()}`;
  for (const [{ member }, liveSubject] of [
    [admin, null],
    [baker, team],
  ]) {
    const holders = { create: { party: `person:${member.id}`, role: "manager", waiting: false } };
    const keyring = {
      id: randomUUID(),
      kind: "team",
      subject: team,
      liveSubject,
      head: randomUUID(),
      generationId: "",
      holders,
    };
    await server.db.keyring.create({ data: keyring });
  }
  const watchers = [await listening(admin), await listening(baker)];
  await say({ parties: [team, `person:${baker.member.id}`] }, "team");
  await say({ parties: [`person:${admin.member.id}`] }, "person");
  expect(await heardBy(...watchers)).toEqual([["person"], ["team"]]);
});

test("someone awaiting approval hears only what is addressed to them, and nothing once their session ends", async () => {
  const tutor = await server.join("Tutor");
  const members = [tutor.member.id];
  await server.db.member.update({ where: { id: tutor.member.id }, data: { status: "awaitingApproval" } });
  const watcher = await listening(tutor, { baseUrl: other.baseUrl });
  await say("everyone", "for members");
  await say({ members }, "for them");
  await expect.poll(() => watcher.heard).toEqual(["for them"]);

  await transact(server.db, (tx) => endSessions(tx, tutor.member.id, {}));
  await say({ members }, "too late");
  await expect.poll(() => watcher.live.status).toBe("signed_out");
  expect(watcher.heard).toEqual(["for them"]);
});

test("the client reconnects after a restart", async () => {
  const watcher = await listening(baker, { baseUrl: other.baseUrl });
  await other.stop();
  await expect.poll(() => watcher.live.status).toBe("offline");
  await other.restart();
  await expect.poll(() => watcher.connections).toBe(2);
  await say("everyone", "again");
  expect(await heardBy(watcher)).toEqual([["again"]]);
});

test("the client outlasts a proxy's 502, a refused connection and a stream that ends", async () => {
  const faults = [
    async () => new Response("Bad Gateway", { status: 502 }),
    () => Promise.reject(new TypeError("fetch failed")),
    async () => new Response("", { headers: { "content-type": "text/event-stream" } }),
  ];
  const watcher = await listening(baker, { fetch: (...request) => (faults.shift() ?? baker.fetch)(...request) });
  expect([faults.length, watcher.live.status]).toEqual([0, "connected"]);
});

test("the client gives up on a connection that has gone silent", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  const silent = vi.fn(
    async () => new Response(new ReadableStream(), { headers: { "content-type": "text/event-stream" } }),
  );
  watch(baker, { fetch: silent });
  await expect.poll(() => silent.mock.calls.length).toBe(1);
  await vi.advanceTimersByTimeAsync(silenceMs);
  await expect.poll(() => silent.mock.calls.length).toBe(2);
});

test("a stream that its client closes is forgotten", async () => {
  const { live } = await listening(baker, { baseUrl: other.baseUrl });
  await expect.poll(() => other.services.hub.streamCount()).toBe(1);
  live.close();
  await expect.poll(() => other.services.hub.streamCount()).toBe(0);
});

test("a session's oldest stream makes way, and one that is not read is cut off", async () => {
  const { hub } = other.services;
  const viewer = await viewerOf(baker);
  for (let n = 0; n <= limits.liveStreamsPerSession; n++) await hub.open(viewer, undefined);
  expect(hub.streamCount()).toBe(limits.liveStreamsPerSession);
  await transact(server.db, async (tx) => {
    for (let n = 0; n < 1000; n++) await publish(tx, { members: [viewer.memberId] }, news, { word: String(n) });
  });
  await expect.poll(() => hub.streamCount()).toBe(0);
});

test("the connection of a peer that has stopped reading is dropped", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  const { hub } = other.services;
  const input = encodeURIComponent(JSON.stringify({ memberId: baker.member.id }));
  const headers = { accept: "text/event-stream" };
  const response = await baker.fetch(`${other.baseUrl}/api/trpc/live.stream?input=${input}`, { headers });
  await expect.poll(() => hub.streamCount()).toBe(1);
  // Until the sockets' buffers are full, and then the stream's own queue.
  while (hub.streamCount() > 0) {
    await transact(server.db, async (tx) => {
      for (let n = 0; n < 200; n++)
        await publish(tx, { members: [baker.member.id] }, news, { word: String(n).padEnd(1900) });
    });
  }
  await vi.advanceTimersByTimeAsync(pingIntervalMs);
  await expect(response.text().then(() => "read to its end")).rejects.toThrow("terminated");
});

test("the heartbeat pings, and ends the stream of a session that has expired", async () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const hub = await createHub({ ...server.services, findSessions: (ids) => findLiveSessions(server.db, ids) });
  const viewer = await viewerOf(baker);
  const messages = await hub.open(viewer, undefined);
  await server.db.session.update({ where: { id: viewer.sessionId }, data: { expiresAt: new Date(0) } });
  vi.advanceTimersByTime(pingIntervalMs);
  const kinds = [];
  for await (const { kind } of messages) kinds.push(kind);
  expect(kinds).toEqual(["ready", "ping"]);
  await hub.close();
});
