import { Agent } from "node:http";
import { pino } from "pino";
import { openDirect } from "@/client/chat/conversations";
import { sealMessage } from "@/client/chat/messages";
import { actingAs } from "@/server/core/access/levels";
import { findViewer } from "@/server/core/credentials/viewer";
import { systemContext } from "@/server/core/start-up/services";
import { sendMessage } from "@/server/features/chat/send";
import { openServices } from "@/server/main";
import { readSettings } from "@/server/platform/settings/settings";
import { partyOf } from "@/testing/ledger";
import type { ServerProcess } from "@/testing/server-process";
import { textOf } from "../dealings";
import { inLanes, median, rounded, timeMs } from "../measure";
import { withNeighbours } from "../neighbours";
import { postSend } from "../post-send";
import { withServer } from "../stage";
import { recordStatements } from "../statements";
import { type Recording, runPgbench } from "./pgbench";

const senderCount = 10;
const sendsPerSender = 100;
const pgbenchSeconds = 3;
const rounds = 3;

type Sender = { cookie: string; seal(): ReturnType<typeof sealMessage> };

/** Runs the server's own code for one send each, here, to learn its statements. */
async function record(server: ServerProcess, senders: Sender[]) {
  const services = await openServices(readSettings(server.environment), { log: pino({ level: "silent" }) });
  try {
    const recordings: Recording[] = [];
    for (const { cookie, seal } of senders) {
      const send = async (input: Awaited<ReturnType<typeof seal>>) => {
        const ctx = { ...systemContext(services), viewer: await findViewer(services, cookie) };
        await sendMessage({ ...ctx, ...actingAs(ctx, "member") }, { ...input, fileIds: [] });
      };
      // The first also reads the logs, which the server then keeps.
      await send(await seal());
      const input = await seal();
      recordings.push({ statements: await recordStatements(services.pool, () => send(input)), recordId: input.id });
    }
    return { recordings, databaseUrl: services.pool.options.connectionString ?? "" };
  } finally {
    await services.close();
  }
}

/** Sealing is the work of the members' devices, so it is done beforehand. */
async function sendsPerSecond(url: string, senders: Sender[]): Promise<number> {
  const queues = await inLanes(senders, async ({ cookie, seal }) => ({
    cookie,
    bodies: await inLanes(Array.from({ length: sendsPerSender }), async () => JSON.stringify(await seal())),
  }));
  const agent = new Agent({ keepAlive: true });
  const drain = async ({ cookie, bodies }: (typeof queues)[number]) => {
    for (const body of bodies) await postSend(url, agent, cookie, body);
  };
  const ms = await timeMs(() => Promise.all(queues.map(drain))).finally(() => agent.destroy());
  return (1000 * senders.length * sendsPerSender) / ms;
}

export const measureSends = () =>
  withServer(async (server) => {
    const admin = await server.admin();
    server.closeSessions();
    return withNeighbours(server, admin.community.id, senderCount, async (sessions) => {
      const senders = await inLanes(sessions, async (session) => {
        const chat = await openDirect(session, partyOf(admin));
        session.live.close();
        return { cookie: session.cookie, seal: () => sealMessage(session, chat, { text: textOf("sent") }) };
      });
      const { recordings, databaseUrl } = await record(server, senders);
      await sendsPerSecond(server.url, senders);
      await server.query("ANALYZE");

      const samples = { ours: new Array<number>(), pgbench: new Array<number>() };
      for (let round = 0; round < rounds; round++) {
        samples.ours.push(await sendsPerSecond(server.url, senders));
        samples.pgbench.push(await runPgbench(databaseUrl, recordings, pgbenchSeconds));
      }
      const [ours, pgbench] = [median(samples.ours), median(samples.pgbench)];
      const statements = recordings[0]?.statements.length;
      return { sendsPerSecond: { ours, pgbench, share: rounded(ours / pgbench), statements } };
    });
  });
