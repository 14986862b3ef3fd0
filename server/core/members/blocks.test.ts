import { afterAll, beforeAll, expect, test } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { listDocuments, shareDocument } from "@/client/files/documents";
import { pay } from "@/client/ledger/pay";
import { readPayment, readStatement } from "@/client/ledger/payments";
import { requestPayment } from "@/client/ledger/requests";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { buildIndex, search } from "@/client/search/search-index";
import { team } from "@/protocol/party";
import { textsIn } from "@/testing/chat";
import { addDocument } from "@/testing/files";
import { balanceOf, partyOf, refusal } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";

let server, baker, pest, club;

const block = (blocked) => baker.api.chat.setBlocked.mutate({ memberId: pest.member.id, blocked });
const descriptions = async (session) =>
  (await readStatement(session)).payments.map(({ opened }) => opened?.content.text ?? null);

async function searched(word) {
  let index;
  await buildIndex(baker, (grown) => (index = grown));
  return search(index, [word]).records.length;
}

beforeAll(async () => {
  server = await startTestServer();
  await server.admin();
  [baker, pest] = [await server.join("Baker"), await server.join("Neighbour")];
  club = await createOrganisation(pest, { name: "Club" });
  await pay(pest, { to: partyOf(baker), amountMinutes: 1, text: "Earlier" });
  await block(true);
});
afterAll(() => server.close());

test("a blocked member cannot ask for hours, for themselves or for an organisation", async () => {
  for (const as of [partyOf(pest), team(club)]) {
    const asking = requestPayment(pest, { as, payer: partyOf(baker), amountMinutes: 1, text: "Unwanted" });
    expect(await refusal(asking)).toBe("not_deliverable");
  }
});

test("a blocked member cannot share a file, or add the blocker to an organisation", async () => {
  const { id } = await addDocument(pest, "Unwanted.txt");
  expect(await refusal(shareDocument(pest, id, partyOf(baker)))).toBe("not_deliverable");
  expect((await listDocuments(baker)).documents).toEqual([]);
  expect(await refusal(setRole(pest, club, baker.member.id, "member"))).toBe("not_deliverable");
});

test("a block does not silence the blocker in an organisation's chat", async () => {
  const bakery = team(await createOrganisation(baker, { name: "Bakery" }));
  const chat = await openDirect(pest, bakery);
  await sendMessage(pest, chat, { text: "Are you open?" });
  await sendMessage(baker, chat, { text: "Until noon" });
  expect(await textsIn(pest, chat)).toEqual(["Are you open?", "Until noon"]);
});

test("a blocked member's hours arrive, and their description only once the block is lifted", async () => {
  const id = await pay(pest, { to: partyOf(baker), amountMinutes: 2, text: "Unwanted" });
  expect(await balanceOf(baker)).toBe(3);
  expect(await descriptions(baker)).toEqual([null, "Earlier"]);
  expect(await readPayment(baker, id)).toMatchObject({ opened: null, fromBlocked: true });
  expect([await searched("unwanted"), await searched("earlier")]).toEqual([0, 1]);
  expect(await descriptions(pest)).toEqual(["Unwanted", "Earlier"]);

  await block(false);
  expect(await descriptions(baker)).toEqual(["Unwanted", "Earlier"]);
});
