import { expect, onTestFinished, test } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { changeTopic } from "@/protocol/chat/topics";
import { person } from "@/protocol/party";
import { createTestDatabase } from "../database";
import { startRelay } from "../relay";
import { startTestServer } from "../server";

const token = "a token for the metrics";

test("while the database is away the server answers 503 and says so in its metrics, and then all resumes", async () => {
  const relay = await startRelay(await createTestDatabase());
  const server = await startTestServer({ DATABASE_URL: relay.url, METRICS_TOKEN: token, LOG_LEVEL: "silent" });
  onTestFinished(() => server.close().then(relay.cut));
  const get = (path) => fetch(server.baseUrl + path, { headers: { authorization: `Bearer ${token}` } });
  const metrics = async () => (await get("/metrics")).text();
  const [baker, tutor] = [await server.join("Baker"), await server.join("Tutor")];
  const chat = await openDirect(baker, person(tutor.member.id));
  const heard = [];
  tutor.live.on(changeTopic, ({ change }) => heard.push(change));
  await expect.poll(() => tutor.live.status).toBe("connected");
  expect(await metrics()).toContain("quiet_hours_database_up 1");

  await relay.cut();
  await expect.poll(() => tutor.live.status).toBe("offline");
  await expect(sendMessage(baker, chat, { text: "Too early" })).rejects.toMatchObject({ code: "unavailable" });
  const page = await baker.fetch(`${server.baseUrl}/chat`, { redirect: "manual" });
  expect([page.status, page.headers.get("set-cookie")]).toEqual([503, null]);
  expect([(await get("/healthz")).status, (await get("/readyz")).status]).toEqual([200, 503]);
  expect(await metrics()).toContain("quiet_hours_database_up 0");
  expect(await metrics()).toMatch(/quiet_hours_errors_total\{code="unavailable"\} [1-9]/);

  await relay.restore();
  await expect.poll(async () => (await get("/readyz")).status).toBe(200);
  await expect.poll(() => tutor.live.status).toBe("connected");
  await sendMessage(baker, chat, { text: "Back again" });
  await expect.poll(() => heard).toHaveLength(1);
  expect(await metrics()).toContain("quiet_hours_database_up 1");
});
