import { openDirect } from "../client/chat/conversations";
import { sendMessage } from "../client/chat/messages";
import { limits } from "../protocol/limits";
import { person } from "../protocol/party";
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
