import path from "node:path";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { partyOf } from "@/testing/ledger";
import { createServerProcess } from "@/testing/server-process";
import { expectAccessible } from "./accessibility";
import { bubble, chatNamed, composer, log, send, write } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";
import { fillSignIn } from "./sign-in-form";

test.use({ ownServer: {} });

test("after a restore that undid a removal, nothing is sent until the member has read the warning", async ({
  join,
  server,
  screenshot,
}) => {
  const baker = await join("Baker");
  const { page, session } = baker;
  const tutor = await server.join("Tutor");
  const choir = await createGroup(session, { name: "Choir", parties: [partyOf(tutor)] });
  await sendMessage(session, choir, { text: "Before the backup" });
  const archive = path.join(server.dataDir, "..", "backup.tar.gz");
  const passphrase = "a passphrase for tests\n";
  expect(await server.run(["backup", archive, "--secrets"], passphrase)).toMatchObject({ code: 0 });

  await changeGroup(session, choir, [{ type: "remove", party: partyOf(tutor) }]);
  // From another device: this one might be left with it still in its outbox, and would rightly send it again.
  await sendMessage(session, choir, { text: "After the backup" });
  await chatNamed(page, "Choir").click();
  await expect(bubble(page, "After the backup")).toBeVisible();
  await page.goto("about:blank");
  server.closeSessions();
  await server.stop();

  const restored = await createServerProcess({ PORT: server.environment.PORT });
  try {
    expect(await restored.run(["restore", archive], passphrase)).toMatchObject({ code: 0 });
    await restored.start();
    await page.goto(`/chat/${choir.id}`);
    await fillSignIn(page, baker.email, baker.password);
    const warning = page.getByRole("alert").filter({ hasText: "The server has gone back in time" });
    await expect(warning).toContainText("Removals and password changes since the backup were undone");
    await write(page, "After the restore");
    await expect(log(page).getByRole("alert")).toContainText("older keys");
    await screenshot(page, "restored");
    await expectAccessible(page);

    await press(warning, "It was restored, continue");
    await expect(bubble(page, "After the restore")).toBeVisible();
    await expect(bubble(page, "Before the backup")).toBeVisible();
    await expect(bubble(page, "After the backup")).toBeHidden();
    await expect(page.getByRole("button", { name: "Only you and Tutor can read this" })).toBeVisible();
    await page.reload();
    await expect(composer(page)).toBeVisible();
    await send(page, "All is well");
    await expect(warning).toBeHidden();
  } finally {
    await restored.close();
  }
});
