import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { limits } from "../protocol/limits";
import { person } from "../protocol/party";
import { fillHistory } from "../testing/chat-history";
import { addDocument } from "../testing/files";
import { expectAccessible } from "./accessibility";
import { bubble } from "./chat-steps";
import { expect, test } from "./fixtures";
import { visit } from "./visit";

test("search finds words without case or accents, leads to the hit, and tells the server nothing", async ({
  enrol,
  join,
  screenshot,
}) => {
  const [baker, tutor] = [await join("Baker"), await enrol("Tutor")];
  const chat = await openDirect(tutor.session, person(baker.session.member.id));
  await sendMessage(tutor.session, chat, {
    text: "Could you bring the Crème Brûlée on Friday? I will make coffee.",
  });
  for (let later = 0; later < limits.pageSize + 5; later++)
    await sendMessage(tutor.session, chat, { text: `Later ${later}` });
  await addDocument(baker.session, "creme brulee.txt");
  const { page } = baker;
  const sent: string[] = [];
  page.on("request", (request) => sent.push(decodeURIComponent(request.url()), request.postData() ?? ""));

  await visit(page, "/search");
  await page.getByRole("searchbox", { name: "Search" }).fill("BRULÉE crem");
  const hits = page.getByRole("main").getByRole("listitem");
  await expect(hits).toHaveText([/creme brulee\.txt/, new RegExp(`${tutor.name}.*Crème Brûlée`)]);
  await screenshot(page, "search");
  await expectAccessible(page);

  await hits.first().getByRole("link").click();
  await expect(page.getByRole("heading", { name: "The file you were looking for" })).toBeVisible();
  await page.goBack();
  await expect(hits).toHaveCount(2);
  await hits.last().getByRole("link").click();
  await expect(bubble(page, "Crème Brûlée")).toBeInViewport();
  expect(sent.join(" ")).not.toMatch(/brul[eé]e/i);
});

test("among thousands of messages, whose signatures workers check, a forged one is not found", async ({
  join,
  server,
}) => {
  const { page, session } = await join("Baker");
  const chat = await openDirect(session, person(session.member.id));
  const ids = await fillHistory(server, session, chat, 2000);
  // The signature's last byte but one. All the rest is sound, so only that check can refuse it.
  await server.query(
    `UPDATE "Message" SET body = set_byte(body, length(body) - 2, get_byte(body, length(body) - 2) # 1) WHERE id = $1`,
    [ids[10]],
  );
  await visit(page, "/search");
  await page.getByRole("searchbox", { name: "Search" }).fill("Note");
  await expect(page.getByRole("main").getByRole("status").filter({ hasText: "1,999 results" })).toBeVisible();
  expect(page.workers().length).toBeGreaterThan(0);
  await page.getByRole("searchbox", { name: "Search" }).fill("Note 11.");
  await expect(page.getByRole("main").getByRole("listitem").last()).toContainText("Note 111.");
});
