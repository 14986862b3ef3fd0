import { readFile } from "node:fs/promises";
import { strFromU8, unzipSync } from "fflate";
import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { pay } from "../client/ledger/pay";
import { person } from "../protocol/party";
import { addDocument } from "../testing/files";
import { expectAccessible } from "./accessibility";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("a member encrypts old records, and finds them with the rest in their download", async ({
  enrol,
  join,
  server,
  screenshot,
}) => {
  const { page, name, session, email } = await join("Baker");
  await server.configure({ encryptionByKind: { message: "optional" } });
  const tutor = await enrol("Tutor");
  const chat = await openDirect(tutor.session, person(session.member.id));
  await sendMessage(tutor.session, chat, { text: "An old note", plainConfirmed: true });
  await server.configure({ encryptionByKind: {} });
  await pay(tutor.session, { to: person(session.member.id), amountMinutes: 90, text: "Two loaves" });
  await addDocument(session, "loaf.txt", "flour and water");

  await visit(page, "/settings/data");
  await expect(page.getByText("1 not encrypted")).toBeVisible();
  await screenshot(page, "own-data");
  await page.getByRole("button", { name: "Encrypt them all" }).click();
  await expect(page.getByText("Everything that you can read is encrypted.")).toBeVisible();

  const started = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download my data" }).click();
  const archive = unzipSync(await readFile(await (await started).path()));
  const text = (name: string) => strFromU8(archive[name]!);
  expect(text("Chat messages.txt")).toContain(`Encrypted later by ${name}\n    An old note`);
  expect(text("Statement.csv")).toContain("Two loaves");
  expect(text("Profile.txt")).toContain(email);
  expect(text("Files/loaf.txt")).toBe("flour and water");
});

test("a member deletes their account, after a word about their balance", async ({ enrol, join, screenshot }) => {
  const [{ page, session, password }, tutor] = [await join("Baker"), await enrol("Tutor")];
  await pay(tutor.session, { to: person(session.member.id), amountMinutes: 90, text: "Two loaves" });
  await visit(page, "/settings/data");
  await page.getByRole("button", { name: "Delete my account" }).click();
  await expect(page.getByText("Your balance of 1:30")).toBeVisible();
  await screenshot(page, "delete-account");
  await expectAccessible(page);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await page.getByRole("button", { name: "Delete for good" }).click();
  await page.waitForURL(/\/sign-in/);
  expect(await tutor.session.api.members.names.query({ ids: [session.member.id] })).toEqual({
    [session.member.id]: null,
  });
});
