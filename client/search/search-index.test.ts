import { afterAll, beforeAll, expect, test } from "vitest";
import { person } from "@/protocol/party";
import { wordsOf } from "@/protocol/search-text";
import { addDocument } from "@/testing/files";
import { startTestServer, type TestServer } from "@/testing/server";
import { createPrivatePost } from "../board/private-posts";
import { openDirect } from "../chat/conversations";
import { sendMessage } from "../chat/messages";
import { pay } from "../ledger/pay";
import { loadProfileNote } from "../profiles/note";
import type { Session } from "../session";
import { buildIndex, search } from "./search-index";

let server: TestServer;
let baker: Session;
let tutor: Session;

beforeAll(async () => {
  server = await startTestServer();
  baker = await server.join("Baker");
  tutor = await server.join("Tutor");
});
afterAll(() => server.close());

const indexOf = (session: Session) => buildIndex(session, () => undefined);

test("finds every kind on a new device, newest first, and nothing of other people's", async () => {
  const chat = await openDirect(tutor, person(baker.member.id));
  await sendMessage(tutor, chat, { text: "Jalapeño seedlings are ready" });
  await pay(tutor, { to: person(baker.member.id), amountMinutes: 30, text: "Bread", reference: "JALAPENO-7" });
  await createPrivatePost(baker, { title: "Missing plants", text: "Someone took the jalapeños" });
  await (await loadProfileNote(baker, baker.member.id)).save("Allergic to jalapeño");
  await addDocument(baker, "jalapen\u0303o.pdf");
  const post = { type: "offer", category: "garden", title: "Jalapeños to spare", content: "", endsOn: null } as const;
  await tutor.api.board.create.mutate({ id: crypto.randomUUID(), ...post });
  await tutor.api.profiles.save.mutate({ name: "Tutor", about: "", skills: "Growing jalapeños" });

  const hits = search(await indexOf(await server.signIn("Baker")), wordsOf("JALAPENO"));
  expect(hits.records.map(({ kind }) => kind)).toEqual([
    null,
    "document",
    "profileNote",
    "privatePost",
    "payment",
    "message",
  ]);
  expect(hits.members.map(({ name }) => name)).toEqual(["Tutor"]);
  expect(search(await indexOf(tutor), wordsOf("jalapeño")).records.map(({ kind }) => kind)).toEqual([
    null,
    "payment",
    "message",
  ]);
  expect(search(await indexOf(tutor), wordsOf("ready jalap")).records).toHaveLength(1);
});

test("reads past the first page, reports as it goes, and counts what will not open", async () => {
  const notes = await openDirect(baker, person(baker.member.id));
  const ids = [];
  for (let count = 0; count < 110; count++) ids.push((await sendMessage(baker, notes, { text: `batch ${count}` })).id);
  const { body } = await server.db.message.findUniqueOrThrow({ where: { id: ids[0] } });
  await server.db.message.update({ where: { id: ids[1] }, data: { body } });

  const counts = new Set<number>();
  const index = await buildIndex(baker, (sofar) => counts.add(search(sofar, ["batch"]).records.length));
  expect([...counts].filter(Boolean)).toEqual([100, 109]);
  expect(index.unreadable).toBe(1);
});
