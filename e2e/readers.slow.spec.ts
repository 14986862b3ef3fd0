import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { editMessage, sendMessage } from "@/client/chat/messages";
import { uploadFile } from "@/client/files/upload";
import { deleteAccount } from "@/client/own-data/delete-account";
import type { Session } from "@/client/session";
import { enterAssistedCustody } from "@/client/vault/custody";
import { entriesIn } from "@/testing/chat";
import { addDocument } from "@/testing/files";
import { partyOf } from "@/testing/ledger";
import { testPassword as password } from "@/testing/members";
import type { ServerProcess } from "@/testing/server-process";
import { expectAccessible } from "./accessibility";
import { bubble, log } from "./chat-steps";
import { button, press } from "./controls";
import { expect, test } from "./fixtures";
import { choose, fillTransfer } from "./pay-form";
import { visit } from "./visit";

const notice = (page: Page, text: string | RegExp) => page.getByRole("status").filter({ hasText: text });

async function reset(server: ServerProcess, { email, session }: { email: string; session: Session }) {
  session.close();
  const token = tokenIn((await server.run(["reset-link", email])).stdout.trim());
  return (await resetWithNothing(server.connect(), { token, password })).session;
}

test("no page says that only its readers can read once one of them has a spare key", async ({
  enrol,
  join,
  screenshot,
}) => {
  const [{ page, session }, tutor, cook] = [await join("Baker"), await enrol("Tutor"), await enrol("Cook")];
  const main = page.getByRole("main");
  const chat = await openDirect(session, partyOf(tutor.session));
  await addDocument(session, "loaf.txt");
  async function expectSpareKey(within = main) {
    await expect(within).toContainText(/spare key/);
    await expect(within).not.toContainText(/Only (you|th|its)/);
  }

  await visit(page, `/chat/${chat.id}`);
  await expect(button(page, `Only you and ${tutor.name} can read this`)).toBeVisible();
  await enterAssistedCustody(tutor.session, { password });
  await expectSpareKey();
  await screenshot(page, "spare-chat");
  await expectAccessible(page);

  await visit(page, "/pay");
  await fillTransfer(page, { name: tutor.name, amount: "1", description: "A lesson" });
  await expect(main).not.toContainText("Only the two");
  await press(page, "Review");
  await expectSpareKey();
  await screenshot(page, "spare-pay");
  await press(page, "Back", "Add another person");
  await choose(page, "To (2)", cook.name);
  await press(page, "Review");
  await expect(main).toContainText("could read their part too");

  await visit(page, "/files");
  await expect(main).toContainText("Only you can open a file");
  await enterAssistedCustody(session, { password });
  await expectSpareKey();
  await screenshot(page, "spare-files");
  for (const path of [`/chat/${(await openDirect(session, partyOf(session))).id}`, `/members/${session.member.id}`]) {
    await visit(page, path);
    await expectSpareKey();
  }
  await visit(page, "/board/private");
  await press(page, "New private post");
  await expectSpareKey(page.getByRole("dialog"));
});

test("search names a hit's chat, and what is deleted leaves it and a removed participant's chat", async ({
  enrol,
  join,
  screenshot,
}) => {
  const [{ page, session }, tutor] = [await join("Baker"), await enrol("Tutor")];
  const group = await createGroup(tutor.session, { name: "Orchard", parties: [partyOf(session)] });
  const direct = await openDirect(tutor.session, partyOf(session));
  const attachments = [await uploadFile(tutor.session, new File(["x"], "plum-trees.txt"))];
  await sendMessage(tutor.session, direct, { text: "", attachments });
  const { id } = await sendMessage(tutor.session, group, { text: "Plums on Monday" });
  await sendMessage(tutor.session, group, { text: "Plums on Friday" });
  await changeGroup(tutor.session, group, [{ type: "remove", party: partyOf(session) }]);

  await visit(page, "/search");
  await page.getByRole("searchbox").fill("plum");
  const hits = page.getByRole("main").getByRole("listitem");
  await expect(hits).toContainText(["Group: Orchard", "Group: Orchard", `Chat with ${tutor.name}`]);
  await screenshot(page, "search-chats");
  await tutor.session.api.chat.deleteForEveryone.mutate({ conversationId: group.id, id });
  await expect(hits).toHaveCount(2);

  await hits.first().getByRole("link").click();
  await expect(bubble(page, "Plums on Friday")).toBeVisible();
  await editMessage(tutor.session, group, (await entriesIn(tutor.session, group)).at(-2), "Pears on Friday");
  await expect(log(page)).toContainText("edited after you left");
  await expect(log(page)).not.toContainText("Friday");
  await expect(button(page, "Who stayed when you left")).toBeVisible();
  await screenshot(page, "edited-after-leaving");

  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("plum");
  await expect(hits).toHaveCount(1);
  await hits.getByRole("link").click();
  await expect(log(page)).toContainText("plum-trees.txt");
  await deleteAccount(tutor.session, { password });
  await expect(log(page)).toContainText("A file was removed with the sender’s account");
  await expect(page.getByRole("main")).not.toContainText("plum-trees");
  await screenshot(page, "removed-files");
});

test("after the only manager's reset, notices name the group and can be put off, and the download says what it lacks", async ({
  enrol,
  join,
  signIn,
  server,
  screenshot,
}) => {
  test.slow();
  const [{ page, session }, owner, cook] = [await join("Baker"), await enrol("Gardener"), await enrol("Cook")];
  const group = await createGroup(owner.session, { name: "Choir", parties: [partyOf(session)] });
  await sendMessage(session, group, { text: "Before" });
  for (const other of [owner, cook])
    await sendMessage(session, await openDirect(session, partyOf(other.session)), { text: "Hello" });
  for (const other of [owner, cook]) (await reset(server, other)).close();
  session.keyrings.refresh();
  await sendMessage(session, group, { text: "Meanwhile" });

  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(`/chat/${group.id}`);
  await expect(notice(page, "Nobody is left who can manage the group “Choir”")).toBeVisible();
  await expect(button(page, "Show 1 more notice")).toBeVisible();
  await screenshot(page, "notices");
  await expect(bubble(page, "Meanwhile")).toBeInViewport();
  await expect(button(page, "Send")).toBeInViewport();
  await expectAccessible(page);
  await press(page, "Put all off");
  await expect(notice(page, "New keys")).toBeHidden();
  await page.reload();
  await expect(button(page, "Start afresh")).toBeVisible();
  await expect(notice(page, "New keys")).toBeHidden();

  const { page: ownerPage } = await signIn(owner);
  await visit(ownerPage, "/settings/data");
  const started = ownerPage.waitForEvent("download");
  await press(ownerPage, "Download my data");
  const readme = strFromU8(unzipSync(await readFile(await (await started).path()))["Read me.txt"]);
  expect(readme).toContain("4 items are missing");
  await expect(notice(ownerPage, "Nothing that is encrypted could be opened. 4 items")).toContainText("Chat messages");
  await expect(ownerPage.getByText("has been saved")).toBeHidden();
  await screenshot(ownerPage, "download-missing");
  await visit(ownerPage, `/chat/${group.id}`);
  await expect(notice(ownerPage, "Nobody is left")).toContainText("whose name you cannot read");
  await screenshot(ownerPage, "reset-manager");

  await press(page, "Start afresh");
  await expect(button(page, "Start afresh")).toBeHidden();
  await screenshot(page, "started-afresh");
  await expect(log(ownerPage)).not.toContainText("Waiting for access");
  await visit(page, `/members/${owner.session.member.id}`);
  await press(page, "Review keys", "Accept new keys");
  await press(page.getByRole("dialog"), "Give them back our history");
  await expect(log(ownerPage)).toContainText(/Before.*Meanwhile/);
});
