import { expect, onTestFinished, test } from "vitest";
import { openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import { startDns } from "@/testing/dns";
import { partyOf } from "@/testing/ledger";
import { startMailbox } from "@/testing/mailbox";
import { emailOf } from "@/testing/members";
import { startTestServer } from "@/testing/server";
import { mailUnreadAt } from "./unread-mail";

test("those who opt in are told once how much is waiting, and nothing of what it says", async () => {
  const [mailbox, dns] = [await startMailbox(), await startDns({})];
  const server = await startTestServer({ DNS_SERVERS: dns.address });
  onTestFinished(() => Promise.all([server.close(), mailbox.close(), dns.close()]));
  const [gardener, baker, tutor] = [
    await server.join("Gardener"),
    await server.join("Baker"),
    await server.join("Tutor"),
  ];
  await (await server.admin()).api.mail.save.mutate(mailbox.settings);
  await baker.api.chat.setPreferences.mutate({ unreadMail: true });

  const chat = await openDirect(gardener, partyOf(baker));
  const { position } = await sendMessage(gardener, chat, { text: "Rhubarb, read" });
  await baker.api.chat.markRead.mutate({ conversationId: chat.id, position });
  for (const text of ["Rhubarb", "More rhubarb"]) await sendMessage(gardener, chat, { text });
  const muted = await createGroup(gardener, { name: "Rhubarb growers", parties: [partyOf(baker), partyOf(tutor)] });
  await baker.api.chat.changeView.mutate({ conversationId: muted.id, muted: true });
  await sendMessage(gardener, muted, { text: "Rhubarb, muted" });
  await pay(gardener, { to: partyOf(baker), amountMinutes: 30, text: "Rhubarb pie" });

  /** Runs the job as if it were later, and gives when anyone was last mailed. */
  async function runAfter(minutes: number) {
    await mailUnreadAt(server.ctx, new Date(Date.now() + minutes * 60_000));
    return (await server.db.chatPreferences.findMany()).flatMap(({ mailedAt }) => mailedAt ?? []);
  }
  expect(await runAfter(0)).toEqual([]);
  const mailed = await runAfter(10);
  expect(await runAfter(120)).toEqual(mailed);

  await expect.poll(() => mailbox.received).toMatchObject([{ to: [emailOf("Baker")] }]);
  const [{ subject, body }] = mailbox.received;
  expect(body).toMatch(/2 unread messages\.\s+You have received 1 payment\./);
  expect(subject + body).not.toMatch(/rhubarb|gardener/i);
});
