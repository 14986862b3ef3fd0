import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { person } from "@/protocol/party";
import { saboteurOf } from "@/testing/keys/saboteur";
import { expectAccessible } from "./accessibility";
import { bubble, chatNamed, log, send } from "./chat-steps";
import { press } from "./controls";
import { expect, test } from "./fixtures";

test("a member who was sent a useless key is told by whom, writes on, and gets what they missed", async ({
  enrol,
  signIn,
  screenshot,
}) => {
  const [gardener, baker, tutor] = [await enrol("Gardener"), await enrol("Baker"), await enrol("Tutor")];
  for (const { session } of [gardener, baker]) session.close();
  const saboteur = saboteurOf(tutor.session);
  const victim = person(baker.session.member.id);
  const choir = await createGroup(gardener.session, { name: "Choir", parties: [victim, saboteur.party] });
  await saboteur.spoil(choir.subject, [victim]);
  await sendMessage(gardener.session, choir, { text: "We sing at seven" });

  const { page } = await signIn(baker);
  await chatNamed(page, "Choir").click();
  const told = `${tutor.session.member.name} sent you a key for the group “Choir” that does not work.`;
  const notice = page.getByRole("status").filter({ hasText: told });
  await expect(notice).toBeVisible();
  await expect(log(page)).toContainText("Waiting for access");
  await send(page, "I am still here");
  await expectAccessible(page);
  await screenshot(page, "bad-grant");

  await gardener.session.keyrings.upkeep();
  await expect(bubble(page, "We sing at seven")).toBeVisible();
  await press(page, "Got it");
  await expect(notice).toBeHidden();
});
