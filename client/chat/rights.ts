import type { Role, Rules } from "@/protocol/keyrings/entry";
import { hasRight, holderAt, type Right } from "@/protocol/keyrings/keyring";
import type { PartyId } from "@/protocol/party";
import type { Readers } from "../keyrings/readers";
import type { Conversation } from "./conversations";

/** What the member may do in a conversation, and in whose name they write there. */
export type Rights = { as: PartyId; role: Role | null; rules: Rules | null; may: Record<Right, boolean> };

/** @param acting The party that the member is acting for. It writes in a group that it is part of. */
export function rightsIn({ kind, seat, left }: Conversation, readers: Readers | undefined, acting: PartyId): Rights {
  if (kind !== "group")
    return { as: seat, role: null, rules: null, may: { send: true, edit: true, add: false, manage: false } };
  const keyring = readers?.keyring;
  // Until the log has come, writing is offered: the outbox keeps a message that turns out not to be allowed.
  if (!keyring)
    return { as: seat, role: null, rules: null, may: { send: !left, edit: false, add: false, manage: false } };

  const { rules } = keyring.head;
  const seats = left ? [] : [acting, seat].flatMap((party) => holderAt(keyring, party) ?? []);
  const entitled = (right: Right) => seats.find((holder) => hasRight(holder, rules, right));
  const may = (right: Right) => entitled(right) !== undefined;
  return {
    as: entitled("send")?.party ?? seat,
    role: left ? null : (holderAt(keyring, seat)?.role ?? null),
    rules,
    may: { send: may("send"), edit: may("edit"), add: may("add"), manage: may("manage") },
  };
}
