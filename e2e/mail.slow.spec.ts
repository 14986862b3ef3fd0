import { startDns } from "../testing/dns";
import { startMailbox } from "../testing/mailbox";
import { expectAccessible } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

// Turning mail on, or locking the server, would reach every other test on the shared one.
test.use({
  ownServer: async ({}, use) => {
    const dns = await startDns();
    await use({ DNS_SERVERS: dns.address });
    dns.close();
  },
});

test("an admin sets up mail, which is locked after a restart until the operator unlocks", async ({
  admin,
  server,
  screenshot,
}) => {
  const mailbox = await startMailbox();
  const { host, port, sender, username, password } = mailbox.settings;
  const { page } = await admin();
  await visit(page, "/admin/mail");
  await page.getByLabel("Server name").fill(host);
  await page.getByLabel("Protection").selectOption({ label: "None" });
  await page.getByLabel("Port").fill(String(port));
  await page.getByLabel("Send from").fill(sender);
  await page.getByLabel("User name").fill(username);
  await page.getByLabel("Password", { exact: true }).fill("wrong");
  await page.getByRole("button", { name: "Save and turn mail on" }).click();
  const sendTest = page.getByRole("button", { name: "Send a test mail" });
  await sendTest.click();
  await expect(page.getByText("refused the user name or password")).toBeVisible();
  await screenshot(page, "mail");
  await expectAccessible(page);

  await page.getByLabel("Password", { exact: true }).fill(password);
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await expect(page.getByLabel("Password", { exact: true })).toBeEmpty();

  const passphrase = "eleven green bottles\n";
  expect(await server.run(["keys", "passphrase"], passphrase.repeat(2))).toMatchObject({ code: 0 });
  await server.stop();
  await server.start();
  await page.reload();
  await expect(page.getByText("Personal details are locked").first()).toBeVisible();
  expect(await server.run(["unlock"], passphrase)).toMatchObject({ code: 0 });
  await page.reload();
  await sendTest.click();
  await expect(page.getByText("accepted a test for admin@example.test")).toBeVisible();
  expect(mailbox.received).toMatchObject([{ to: ["admin@example.test"] }]);
  await mailbox.close();
});
