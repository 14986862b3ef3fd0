/** A sealed field of the test's own, on a model of its own, taken through all that should follow from its declaration. */
import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, test } from "vitest";
import * as z from "zod";
import { createPrivatePost } from "@/client/board/private-posts";
import { deleteAccount } from "@/client/own-data/delete-account";
import { findPlainRecords, sealPlainRecords } from "@/client/own-data/seal-plain";
import { loadNote } from "@/client/sealed/note";
import { buildIndex, search } from "@/client/search/search-index";
import { spellingsOf } from "@/e2e/canary/traces";
import { privatePostBody } from "@/protocol/board/kinds";
import { fixedCircle, idSchema, MODERATORS, person } from "@/protocol/party";
import { defineKind, nameOfField } from "@/protocol/sealed/field";
import { kinds } from "@/protocol/sealed/registry";
import { query } from "@/server/platform/db/typed";
import { testPassword } from "@/testing/members";
import { checkNoteAccess } from "@/testing/note-access";
import { findNotes } from "@/testing/notes";
import { unzipped } from "@/testing/own-data";
import { startTestServer } from "@/testing/server";
import { defineNote, hrefOf } from "../context/source";
import { hasRole } from "../members/roles";
import { verifyEnvelopes } from "./verify";

// All that a feature would write, but for the component.
const table = `CREATE TABLE "Plot" (
  id uuid PRIMARY KEY, "tenantId" uuid NOT NULL, "createdAt" timestamptz NOT NULL DEFAULT now(), remark bytea)`;

const plot = defineKind("plot", { model: "Plot", facts: z.object({ tenantId: idSchema }) });
const remark = plot.note("remark", { circle: ({ tenantId }) => fixedCircle("plot", person(tenantId), MODERATORS) });

const source = defineNote(remark, {
  about: "tenantId",
  readable: (memberId) =>
    query
      .selectFrom("Plot")
      .where(({ eb, or }) => or([eb("tenantId", "=", memberId), hasRole(memberId, "moderator")]))
      .select(({ ref }) => ["id", "tenantId", "createdAt as at", "remark as envelope", hrefOf("/plots/", ref("id"))]),
});

let server, admin, gardener, baker;
const requests = [];
const recording = (send) => (url, init) => (requests.push(`${url} ${init?.body}`), send(url, init));
const sql = async (text, values) => (await server.services.pool.query(text, values)).rows;

beforeAll(async () => {
  kinds.push(plot);
  server = await startTestServer({ LOG_LEVEL: "debug" }, [{ sources: [source] }]);
  await sql(table);
  admin = await server.admin();
  await admin.keyrings.upkeep();
  gardener = await server.join("Gardener", { connection: server.connect(recording) });
  baker = await server.join("Baker");
});
afterAll(async () => {
  kinds.splice(kinds.indexOf(plot), 1);
  await server.close();
});

async function plotOf(tenant, text, options) {
  const record = { id: randomUUID(), facts: { tenantId: tenant.member.id } };
  await sql(`INSERT INTO "Plot" (id, "tenantId") VALUES ($1, $2)`, [record.id, tenant.member.id]);
  if (text) await (await loadNote(tenant, remark, record)).save(text, options);
  return record;
}

const openedBy = async (reader, record) => (await loadNote(reader, remark, record)).opened;
const storedIn = async ({ id }) => (await sql(`SELECT remark FROM "Plot" WHERE id = $1`, [id]))[0].remark;
const setMode = (mode) => admin.api.community.change.mutate({ encryptionByKind: { plot: mode } });

test("its readers read and edit it, and the later of two edits is refused", async () => {
  const record = await plotOf(gardener);
  expect(await openedBy(gardener, record)).toBeNull();
  const [own, others] = [await loadNote(gardener, remark, record), await loadNote(admin, remark, record)];
  await own.save("The tap drips");
  await expect(others.save("Too late")).rejects.toMatchObject({ code: "revision_conflict" });
  expect(await openedBy(admin, record)).toMatchObject({ mode: "sealed", content: { text: "The tap drips" } });
});

test("the access test finds it served to its circle alone", async () => {
  await plotOf(baker);
  await checkNoteAccess(server, [admin, gardener, baker], remark);
});

test("the access test fails if it is served more widely", async () => {
  await plotOf(baker);
  const { readable } = source;
  source.readable = (memberId) => readable(memberId).clearWhere();
  const checked = checkNoteAccess(server, [admin, gardener, baker], remark).finally(() => (source.readable = readable));
  await expect(checked).rejects.toThrow("who is served plot.remark");
});

test("search finds it for its readers", async () => {
  const { id } = await plotOf(gardener, "Rhubarb by the shed");
  const hrefsFor = async (member) =>
    search(await buildIndex(member, () => {}), ["rhubarb"]).records.map(({ href }) => href);
  expect(await hrefsFor(gardener)).toEqual([`/plots/${id}`]);
  expect(await hrefsFor(admin)).toEqual([`/plots/${id}`]);
  expect(await hrefsFor(baker)).toEqual([]);
});

test("the member's download has it", async () => {
  await plotOf(gardener, "Leeks in March");
  expect((await unzipped(gardener)).text("plot.txt")).toContain("Leeks in March");
});

test("the admin's switch lets it be plain, and it is sealed later", async () => {
  const plain = { plainConfirmed: true };
  await setMode("off");
  const writer = await server.signIn("Baker");
  const record = await plotOf(writer, "Gate code 4711", plain);
  expect((await storedIn(record)).includes("4711")).toBe(true);
  const counts = async () => (await admin.api.admin.health.query()).kinds.find(({ name }) => name === "plot");
  expect(await counts()).toMatchObject({ plain: 1 });

  const late = await writer.sealing.seal(remark, record, { text: "Again" }, { ...plain, revision: 1 });
  await setMode("required");
  const refused = writer.api.sealed.saveNote.mutate({ ...nameOfField(remark), id: record.id, note: late });
  await expect(refused).rejects.toMatchObject({ code: "encryption_required" });

  expect(await sealPlainRecords(writer, await findPlainRecords(writer))).toEqual([]);
  expect((await storedIn(record)).includes("Gate code")).toBe(false);
  expect(await openedBy(admin, record)).toMatchObject({ mode: "sealedLater", content: { text: "Gate code 4711" } });
  expect(await counts()).toMatchObject({ plain: 0 });
});

test("it is erased with the account that it is about, and no other is", async () => {
  const leaver = await server.join("Tutor");
  const [theirs, other] = [await plotOf(leaver, "Moving away"), await plotOf(gardener, "Staying")];
  await deleteAccount(leaver, { password: testPassword });
  expect(await storedIn(theirs)).toBeNull();
  expect((await openedBy(gardener, other)).content).toEqual({ text: "Staying" });
});

test("the canary finds its record, and its text is in no request, log or row", async () => {
  await plotOf(gardener);
  const marker = `canary${randomUUID()}`;
  const { id, facts } = (await findNotes(remark, [gardener], sql)).at(-1);
  await (await loadNote(gardener, remark, { id, facts })).save(marker);
  const envelope = await storedIn({ id });
  const places = [requests.join(), server.logLines.join(), envelope].map((place) => Buffer.from(place));
  const holding = (secret) => places.map((place) => spellingsOf(secret).some((spelling) => place.includes(spelling)));
  expect(holding(envelope.subarray(-64))).toEqual([true, false, true]);
  expect(places[1].includes(id)).toBe(true);
  expect(holding(Buffer.from(marker))).toEqual([false, false, false]);
});

test("`verify` names it when its row is altered", async () => {
  const { id } = await plotOf(gardener, "Mine");
  expect((await verifyEnvelopes(server.ctx, () => {})).problems).toEqual([]);
  await sql(`UPDATE "Plot" SET "tenantId" = $2 WHERE id = $1`, [id, baker.member.id]);
  const { problems } = await verifyEnvelopes(server.ctx, () => {});
  expect(problems).toEqual([expect.stringContaining(`plot.remark of record ${id}`)]);
  await sql(`DELETE FROM "Plot" WHERE id = $1`, [id]);
});

test("a field that is no note cannot be read or edited as one, even by its author", async () => {
  const content = { title: "A concern", text: "" };
  const { id, authorId } = await createPrivatePost(gardener, content);
  const note = await gardener.sealing.seal(privatePostBody, { id, facts: { authorId } }, content, { revision: 1 });
  const name = { ...nameOfField(privatePostBody), id };
  await expect(gardener.api.sealed.note.query(name)).rejects.toMatchObject({ code: "not_found" });
  await expect(gardener.api.sealed.saveNote.mutate({ ...name, note })).rejects.toMatchObject({ code: "not_found" });
});
