/** What the member who is measured finds on signing in. All of it is written through the real client. */
import { type ChatRef, openDirect } from "@/client/chat/conversations";
import { createGroup } from "@/client/chat/groups";
import { sendMessage } from "@/client/chat/messages";
import { pay } from "@/client/ledger/pay";
import type { Session } from "@/client/session";
import { partyOf } from "@/testing/ledger";
import { inLanes } from "./measure";

export const mark = "Sealed text";

/** 200 bytes that start with the mark and the label. */
export const textOf = (label: string | number) => `${mark} ${label}.`.padEnd(200, " and so on");

/** Each neighbour starts a chat with the member. */
export function writeTo(member: Session, neighbours: Session[]): Promise<ChatRef[]> {
  return inLanes(neighbours, async (neighbour, index) => {
    const chat = await openDirect(neighbour, partyOf(member));
    await sendMessage(neighbour, chat, { text: textOf(index) });
    return chat;
  });
}

/** One message from each neighbour, so that every entry of the page has another signer. */
export async function talkInGroup(member: Session, neighbours: Session[], name: string): Promise<ChatRef> {
  const group = await createGroup(member, { name, parties: neighbours.map(partyOf) });
  await inLanes(neighbours, (neighbour, index) => sendMessage(neighbour, group, { text: textOf(index) }));
  return group;
}

/** One payment from each neighbour, so that every line of the page has another signer and another circle. */
export async function payTo(member: Session, neighbours: Session[]): Promise<void> {
  await inLanes(neighbours, (neighbour, index) =>
    pay(neighbour, { to: partyOf(member), amountMinutes: 1, text: textOf(index) }),
  );
}
