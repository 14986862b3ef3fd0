/** What speed rests on, counted rather than timed. */
import { afterAll, beforeAll, expect, test } from "vitest";
import { type ChatRef, listConversations, openDirect, readHistory } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sealMessage, sendMessage } from "@/client/chat/messages";
import { readStatement } from "@/client/ledger/payments";
import type { Opened } from "@/client/sealed/opened";
import type { Session } from "@/client/session";
import { limits } from "@/protocol/limits";
import { partyOf } from "@/testing/ledger";
import { startTestServer, type TestServer } from "@/testing/server";
import { payTo, talkInGroup, textOf, writeTo } from "./dealings";
import { addNeighbours, withNeighbours } from "./neighbours";
import { loadMessages } from "./scale/history";
import { recordStatements } from "./statements";

let server: TestServer;
const groups = new Map<string, ChatRef>();
const sizes = { Gardener: limits.pageSize - 1, Baker: 2 };

const host = () => ({
  url: server.baseUrl,
  query: (sql: string, values: unknown[]) => server.services.pool.query(sql, values),
});

beforeAll(async () => {
  server = await startTestServer();
  // Jobs would put their own queries among those that are counted.
  await server.services.jobs.stop();
  await server.admin();
  await withNeighbours(host(), server.services.communityId, limits.pageSize, async (neighbours) => {
    for (const [name, size] of Object.entries(sizes)) {
      const member = await server.join(name);
      await writeTo(member, neighbours.slice(0, size));
      await payTo(member, neighbours.slice(0, size));
      groups.set(name, await talkInGroup(member, neighbours.slice(0, size), "Street"));
    }
  });
  server.closeSessions();
});
afterAll(() => server.close());

/** A new device with no live stream and no background work, so that it asks for nothing by itself. */
async function quietDevice(name: string) {
  const requests: string[] = [];
  const connection = server.connect((send) => (input, init) => {
    const url = String(input);
    if (url.includes("live.stream")) return new Promise(() => undefined);
    requests.push(url);
    return send(input, init);
  });
  const session = await server.signIn(name, { connection });
  session.close();

  async function costOf(work: () => Promise<unknown>) {
    requests.length = 0;
    const statements = await recordStatements(server.services.pool, work);
    return { requests: requests.length, statements: statements.length };
  }
  return { session, costOf };
}

type Fields = (Opened<unknown> | null | undefined)[];

const pages: Record<string, (session: Session) => Promise<Fields>> = {
  async "the chat list"(session) {
    for await (const page of listConversations(session)) return page.map(({ lastEntry }) => lastEntry?.opened);
    return [];
  },
  async "a chat"(session) {
    const { entries } = await readHistory(session, groups.get(session.member.name)?.id ?? "");
    return entries.map(({ opened }) => opened);
  },
  "a statement": async (session) => (await readStatement(session)).payments.map(({ opened }) => opened),
};

test.each(Object.entries(pages))(
  "%s opens on a new device in one request, of as many queries whatever its length",
  async (_, open) => {
    const costs = [];
    for (const [name, size] of Object.entries(sizes)) {
      const { session, costOf } = await quietDevice(name);
      costs.push(
        await costOf(async () => {
          expect((await open(session)).filter((field) => field?.ok).length).toBeGreaterThanOrEqual(size);
        }),
      );
    }
    const [long, short] = costs;
    expect(long).toEqual(short);
    expect(long?.requests).toBe(1);
    expect(long?.statements).toBeGreaterThan(1);
    expect(long?.statements).toBeLessThanOrEqual(6);
  },
);

test("a message to 500 readers takes the request, the queries and the stored bytes of one to two", async () => {
  const tutor = await server.join("Tutor");
  const neighbours = await addNeighbours(host(), tutor.community.id, limits.holdersPerKeyring - 1);
  const everyone = await createGroup(tutor, { name: "Everyone", parties: neighbours.map(({ party }) => party) });
  const direct = await openDirect(tutor, partyOf(await server.admin()));
  server.closeSessions();

  const costs = [];
  for (const chat of [everyone, direct]) {
    const { session, costOf } = await quietDevice("Tutor");
    await sendMessage(session, chat, { text: "The first makes the keyring current" });
    const input = await sealMessage(session, chat, { text: textOf("counted") });
    const cost = await costOf(() => session.api.chat.send.mutate(input));
    const { body } = await server.db.message.findUniqueOrThrow({ where: { id: input.id } });
    costs.push({ ...cost, storedBytes: body?.length });
  }
  const [many, two] = costs;
  expect(many).toEqual(two);
  // The session, BEGIN, the sender's standing, the seat, the keyrings, the insert, the notice and COMMIT.
  expect(many).toMatchObject({ requests: 1, statements: 8 });
  expect(many?.storedBytes).toBeLessThan(560);
});

test("a page of history reads as little of the database in a long chat as in a short one", async () => {
  const { pool, communityId } = server.services;
  await addNeighbours(host(), communityId, 110);
  const [long, short] = [groups.get("Gardener")?.id ?? "", groups.get("Baker")?.id ?? ""];
  await loadMessages(host(), long, 8000);
  await pool.query("ANALYZE");

  async function blocksRead(name: string, conversationId: string) {
    const { session } = await quietDevice(name);
    const statements = await recordStatements(pool, () =>
      session.api.chat.history.query({ conversationId, limit: 20 }),
    );
    let blocks = 0;
    for (const { text, values } of statements) {
      const { rows } = await pool.query(`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${text}`, values);
      const { Plan: plan } = rows[0]["QUERY PLAN"][0];
      blocks += plan["Shared Hit Blocks"] + plan["Shared Read Blocks"];
    }
    return blocks;
  }
  expect(await blocksRead("Gardener", long)).toBeLessThan(1.5 * (await blocksRead("Baker", short)));
});
