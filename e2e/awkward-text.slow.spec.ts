import { createPrivatePost } from "../client/board/private-posts";
import { openDirect } from "../client/chat/conversations";
import { createGroup } from "../client/chat/groups";
import { sendMessage } from "../client/chat/messages";
import { saveDocument, shareDocument } from "../client/files/documents";
import { uploadFile } from "../client/files/upload";
import { pay } from "../client/ledger/pay";
import { requestPayment } from "../client/ledger/requests";
import { createOrganisation, setRole } from "../client/organisations/organisations";
import { limits } from "../protocol/limits";
import { partyOf } from "../testing/ledger";
import { expectLoaded, overflowIn, watchConsole } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

const unbroken = (start: string) => start.padEnd(limits.nameChars, "w");
/** "The gardener who looks after the neighbourhood's allotments", and "Thank you for the help on Saturday!" */
const arabicName = "البستاني الذي يعتني بحدائق الحي المشتركة";
const arabicText = "شكرا على المساعدة يوم السبت!";

/** A phone, and a laptop's window zoomed to 200%. */
const viewports = [
  { width: 360, height: 740 },
  { width: 640, height: 400 },
];

// The community's name would stay with the tests that come after.
test.use({ ownServer: {} });

test("long names and right-to-left text overflow no page, on a phone or at 200% zoom", async ({
  server,
  admin: signInAdmin,
  screenshot,
}) => {
  const { page, session: admin } = await signInAdmin();
  const baker = await server.join(unbroken("Baker"), { email: `${"b".repeat(60)}@example.test` });
  const gardener = await server.join(arabicName, { email: "gardener@example.test" });
  await server.query(`UPDATE "Community" SET name = $1`, [unbroken("Community")]);
  const group = await createGroup(admin, { name: unbroken("Group"), parties: [partyOf(baker), partyOf(gardener)] });
  const organisationId = await createOrganisation(admin, { name: unbroken("Workshop"), about: arabicText });
  const routes = [`/chat/${group.id}`, `/organisations/${organisationId}`];

  for (const [member, text] of [
    [baker, unbroken("Text")],
    [gardener, arabicText],
  ] as const) {
    const chat = await openDirect(member, partyOf(admin));
    const { id: replyToId } = await sendMessage(member, group, { text });
    await sendMessage(member, group, { text, replyToId });
    await sendMessage(member, chat, { text });
    await setRole(admin, organisationId, member.member.id, "treasurer");
    const paymentId = await pay(member, { to: partyOf(admin), amountMinutes: 30, text, reference: text });
    const requestId = await requestPayment(member, { payer: partyOf(admin), amountMinutes: 45, text });
    const post = { id: crypto.randomUUID(), type: "offer", category: "food", title: text, content: text, endsOn: null };
    await member.api.board.create.mutate(post);
    await member.api.profiles.save.mutate({ name: member.member.name, about: text, skills: text });
    const concern = await createPrivatePost(member, { title: text, text });
    const file = await uploadFile(member, new File([text], `${text}.txt`));
    await saveDocument(member, file);
    await shareDocument(member, file.id, partyOf(admin));
    routes.push(`/chat/${chat.id}`, `/payments/${paymentId}`, `/requests/${requestId}`, `/board/${post.id}`);
    routes.push(`/board/private/${concern.id}`, `/members/${member.member.id}`);
  }
  routes.push("/chat", "/payments", "/requests", "/organisations", "/board", "/board/private", "/members", "/files");
  routes.push("/admin", "/admin/accounts", "/admin/audit", "/admin/statistics");

  const errors = watchConsole(page);
  for (const [index, route] of routes.entries()) {
    await visit(page, route);
    await expectLoaded(page);
    for (const viewport of viewports) {
      await page.setViewportSize(viewport);
      expect.soft(await overflowIn(page), `${route} at ${viewport.width} px`).toEqual([]);
      if (route.startsWith("/chat/")) await expect(page.getByRole("textbox", { name: "Message" })).toBeInViewport();
    }
    await screenshot(page, `awkward-${10 + index}`);
  }
  expect(errors).toEqual([]);
  for (const member of [baker, gardener]) member.close();
});
