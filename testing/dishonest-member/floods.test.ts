/** A member tries to make the server, or the admins, pay. docs/security.md lists each test; bench/floods.ts measures. */
import { once } from "node:events";
import { connect } from "node:net";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { keysCommand } from "@/cli/commands/keys";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { uploadFile } from "@/client/files/upload";
import { PART_BYTES } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import { declaredProcedures } from "@/server/core/pipeline/declared-procedures";
import { appRouter } from "@/server/router";
import { runInProcess } from "../command";
import { partyOf, refusal } from "../ledger";
import { serveOwnRoutes } from "../own-routes";
import { startTestServer } from "../server";
import { callTo, emptyPayments, stall } from "../stalled";

let server, admin, rogue, baker;

beforeAll(async () => {
  server = await startTestServer();
  admin = await server.admin();
  [rogue, baker] = [await server.join("Rogue"), await server.join("Baker")];
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => server.close());

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const fileOfParts = (count) => new File([new Uint8Array(count * PART_BYTES)], "harvest.bin");

/** The real pipeline with a route whose handler waits, so that whatever was let in stays in. */
async function serveSink() {
  const entered = [];
  const handle = async ({ ctx, response }) => {
    await new Promise((leave) => entered.push({ memberId: ctx.viewer?.memberId, leave }));
    response.end();
  };
  const route = { method: "PUT", path: "/api/sink", access: "public", bodyLimitBytes: PART_BYTES, handle };
  const http = await serveOwnRoutes(server, [route]);
  const counted = vi.spyOn(server.services.rateLimiter, "consumeInSteps");
  let sent = 0;
  return {
    ...http,
    entered,
    /** Resolves, to the replies to come, once the server has dealt with the headers of them all. */
    async send(as, count, body) {
      const replies = times(count, () => as.fetch(`${http.baseUrl}/api/sink`, { method: "PUT", body }));
      sent += count;
      await expect
        .poll(() => counted.mock.settledResults.filter(({ type }) => type === "fulfilled").length)
        .toBeGreaterThanOrEqual(sent);
      return replies;
    },
    /** Lets everything through, and gives the statuses with the most that were ever in at once. */
    async drain(replies) {
      let mostAtOnce = 0;
      const timer = setInterval(() => {
        mostAtOnce = Math.max(mostAtOnce, entered.length);
        entered.shift()?.leave();
      }, 5);
      const statuses = (await Promise.all(replies)).map(({ status }) => status);
      clearInterval(timer);
      await http.close();
      return { statuses, mostAtOnce };
    },
  };
}

test("stalled file parts and large calls", async () => {
  const id = crypto.randomUUID();
  await rogue.api.files.beginUpload.mutate({ id, sizeBytes: 2 * PART_BYTES });
  const part = { method: "PUT", path: `/api/files/${id}/parts/1`, body: new Uint8Array(PART_BYTES) };
  const large = callTo("payments.make", " ".repeat(16_000_000));
  const http = await serveOwnRoutes(
    server,
    server.services.features.flatMap(({ routes = [] }) => routes),
  );
  const sockets = [];
  http.server.on("connection", (socket) => sockets.push(socket));
  const bytesRead = () => sockets.reduce((sum, socket) => sum + socket.bytesRead, 0);

  const device = { baseUrl: http.baseUrl, fetch: rogue.fetch };
  const stalled = [...times(100, () => stall(device, part)), ...times(40, () => stall(device, large))];
  await expect.poll(() => sockets.filter((socket) => socket.bytesRead > 0).length).toBe(140);
  await expect.poll(bytesRead).toBeGreaterThan(4 * PART_BYTES);

  const honest = await server.signIn("Baker", {
    connection: server.connect((send) => (url, init) => send(String(url).replace(server.baseUrl, http.baseUrl), init)),
  });
  const rogueSockets = sockets.slice(0, 140);
  await Promise.all(times(4, () => uploadFile(honest, fileOfParts(2))));
  await sendMessage(honest, await openDirect(honest, partyOf(admin)), { text: "Still here" });
  const socketBufferBytes = 192 * 1024;
  expect(rogueSockets.reduce((sum, socket) => sum + socket.bytesRead, 0)).toBeLessThan(
    limits.largeInFlightPerCallerBytes + 140 * socketBufferBytes,
  );
  for (const { hangUp } of stalled) hangUp();
  honest.close();
  await http.close();
});

test("several members' transfers at once", async () => {
  const members = [rogue, baker, admin, await server.join("Tutor"), await server.join("Potter")];
  const sink = await serveSink();
  const replies = [];
  for (const member of members) replies.push(...(await sink.send(member, 7, new Uint8Array(PART_BYTES))));
  const [each, all] = [limits.largeInFlightPerCallerBytes, limits.largeInFlightBytes].map((bytes) =>
    Math.floor(bytes / PART_BYTES),
  );
  await expect.poll(() => sink.entered.length).toBe(all);
  expect(sink.entered.filter(({ memberId }) => memberId === rogue.member.id)).toHaveLength(each);
  // An ordinary call does not wait behind them.
  const ordinary = await baker.fetch(`${sink.baseUrl}/api/trpc/profiles.standing`);
  expect(ordinary.status).toBe(200);
  expect(await sink.drain(replies)).toEqual({ statuses: times(35, () => 200), mostAtOnce: all });
});

test("more requests than may wait", async () => {
  const sink = await serveSink();
  const allowed = limits.requestsInFlightPerCaller + limits.waitingRequestsPerCaller;
  const replies = await sink.send(rogue, allowed);
  const [refused] = await Promise.all(await sink.send(rogue, 1));
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "5"]);
  expect(await sink.drain(replies)).toEqual({
    statuses: times(allowed, () => 200),
    mostAtOnce: limits.requestsInFlightPerCaller,
  });
});

test("requests piled on one connection, which is then dropped", async () => {
  const sink = await serveSink();
  const counted = vi.spyOn(server.services.rateLimiter, "consumeInSteps");
  const socket = connect(Number(new URL(sink.baseUrl).port), "127.0.0.1");
  socket.write("PUT /api/sink HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(limits.requestsInFlightPerCaller));
  await expect.poll(() => counted.mock.calls.length).toBe(limits.requestsInFlightPerCaller);
  await once(socket.destroy(), "close");
  for (const { leave } of sink.entered.splice(0)) leave();

  const replies = await sink.send(server.connect(), limits.requestsInFlightPerCaller);
  await expect.poll(() => sink.entered.length).toBe(limits.requestsInFlightPerCaller);
  await sink.drain(replies);
});

test("a call of millions of empty objects", async () => {
  const parse = vi.spyOn(JSON, "parse");
  expect(await stall(rogue, callTo("payments.make", emptyPayments(5_000_000))).finish()).toBe("too_large");
  expect(parse.mock.calls.filter(([text]) => text.length > limits.requestBodyBytes)).toHaveLength(0);
  // What is inside a text does not count.
  const inText = JSON.stringify({ payments: `\\"${"{[,".repeat(limits.jsonValues)}\\` });
  expect(await stall(rogue, callTo("payments.make", inText)).finish()).toBe("invalid_input");
});

test("posts, uploads, exports and other writes without end", async () => {
  const node = await server.addNode({
    RATE_LIMITS: "post=2/3600,publicChange=2/3600,upload=2/3600,ownExport=2/3600,failureReport=2/3600,write=2/3600",
  });
  await server.join("Pest");
  const { api } = await node.signIn("Pest");
  const post = { type: "offer", category: "food", title: "Bread", content: "", endsOn: null };
  for (const write of [
    () => api.board.create.mutate({ id: crypto.randomUUID(), ...post }),
    () => api.profiles.save.mutate({ name: "Pest", about: "", skills: "" }),
    () => api.files.beginUpload.mutate({ id: crypto.randomUUID(), sizeBytes: 0 }),
    () => api.ownData.noteExport.mutate({ withFiles: false }),
    () => api.sealed.reportFailures.mutate([]),
    () => api.chat.openDirect.mutate({ party: partyOf(baker) }),
  ]) {
    const outcomes = [await refusal(write()), await refusal(write()), await refusal(write())];
    expect(outcomes).toEqual(["accepted", "accepted", "rate_limited"]);
  }
  expect(await refusal(api.auth.signOutOtherDevices.mutate())).toBe("accepted");
  await node.close();

  const exempt = declaredProcedures(appRouter).filter(({ rate }) => rate === null);
  const repairs = ["keyrings.append", "keyrings.grant", "keyrings.reportGrants"];
  expect(exempt.map(({ path }) => path).sort()).toEqual([
    "chat.markRead",
    "chat.typing",
    ...repairs,
    "sealed.sealPlain",
  ]);
});

test("a hoard of empty files", async () => {
  const { api, member } = await server.join("Hoarder");
  await server.services.pool.query(
    `INSERT INTO "File" (id, "ownerId", "sizeBytes") SELECT gen_random_uuid(), $1, 0 FROM generate_series(2, $2)`,
    [member.id, limits.filesPerMember],
  );
  const [last, extra] = times(2, () => ({ id: crypto.randomUUID(), sizeBytes: 0 }));
  await api.files.beginUpload.mutate(last);
  expect(await refusal(api.files.beginUpload.mutate(extra))).toBe("too_many_files");
  await api.files.cancelUpload.mutate(last);
  expect(await refusal(api.files.beginUpload.mutate(extra))).toBe("accepted");
});

test("failures reported of invented records, or of other people's", async () => {
  const { id } = await sendMessage(baker, await openDirect(baker, partyOf(admin)), { text: "Hello" });
  const ids = [id, ...times(20, () => crypto.randomUUID())];
  const report = ids.map((recordId) => ({ kind: "message", field: "body", recordId }));
  await rogue.api.sealed.reportFailures.mutate(report);
  expect((await admin.api.admin.attention.query()).failures).toEqual({ lastDay: 0, spiking: false });
  await baker.api.sealed.reportFailures.mutate(report);
  expect((await admin.api.admin.attention.query()).failures).toEqual({ lastDay: 1, spiking: false });
});

test("a NUL in a phone number", async () => {
  const contact = { phone: "020\0 7946", address: "", showEmail: false, showPhone: false, showAddress: false };
  const namingField = (field) => ({ code: "invalid_input", fields: { [field]: "Contains a NUL character" } });
  await expect(rogue.api.profiles.saveContact.mutate(contact)).rejects.toMatchObject(namingField("phone"));
  const signedOut = server.connect().api.auth.describeInvitation.mutate({ token: "\0" });
  await expect(signedOut).rejects.toMatchObject(namingField("token"));

  // As an earlier release stored it.
  await server.db.member.updateMany({ where: { id: rogue.member.id }, data: { phone: contact.phone } });
  expect((await runInProcess(keysCommand, ["decrypt", "--yes"], server.environment)).code).toBe(0);
  const { rows } = await server.services.pool.query(`SELECT phone FROM "Member" WHERE id = $1`, [rogue.member.id]);
  expect(rows).toEqual([{ phone: "020\uFFFD 7946" }]);
});
