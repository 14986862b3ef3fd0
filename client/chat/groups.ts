import { fromBase64 } from "@/protocol/bytes";
import { groupCircle } from "@/protocol/chat/conversation";
import { type GroupDetails, groupDetails, groupIntroduction } from "@/protocol/chat/kinds";
import type { Rules } from "@/protocol/keyrings/entry";
import { hasRight, holderAt, holdersOf, type Keyring, placeIn } from "@/protocol/keyrings/keyring";
import { defaultRules } from "@/protocol/keyrings/log";
import { type PartyId, person } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import type { Edit } from "../keyrings/plan";
import type { Session } from "../session";
import { type ChatRef, type Conversation, readConversation } from "./conversations";

const envelopeOf = (encoded: string | null) => (encoded === null ? null : parseEnvelope(fromBase64(encoded)));

function describe(
  session: Session,
  id: string,
  field: "details" | "introduction",
  content: GroupDetails,
  stored: string | null,
) {
  const revision = (envelopeOf(stored)?.revision ?? -1) + 1;
  const declared = field === "details" ? groupDetails : groupIntroduction;
  return session.sealing.retrying(async () => {
    const envelope = await session.sealing.seal(declared, { id, facts: { groupId: id } }, content, { revision });
    await session.api.groups.describe.mutate({ conversationId: id, field, envelope });
  });
}

/** Sets the name and description. @throws AppError `revision_conflict` if someone else has since `group` was read. */
export function describeGroup(session: Session, group: Conversation, details: GroupDetails): Promise<void> {
  return describe(session, group.id, "details", details, group.wire.details);
}

type NewGroup = { name: string; description?: string; parties: PartyId[]; rules?: Partial<Rules>; id?: string };

/** The member becomes its owner. With the same `id`, a call that was cut off can be made again. */
export async function createGroup(session: Session, group: NewGroup): Promise<ChatRef> {
  const { id = crypto.randomUUID(), name, description = "" } = group;
  const subject = groupCircle(id);
  const me = person(session.member.id);
  const others = [...new Set(group.parties)].filter((party) => party !== me);
  const holders = [
    { party: me, role: "owner" as const },
    ...others.map((party) => ({ party, role: "holder" as const })),
  ];
  const created = await session.keyrings.change(
    { subject, create: { holders, rules: { ...defaultRules, ...group.rules } } },
    (change) => session.api.groups.create.mutate({ conversationId: id, change }).then(() => true),
  );
  const stored = created ? null : (await readConversation(session, id)).wire.details;
  await describe(session, id, "details", { name, text: description }, stored);
  return { id, subject };
}

function everyoneCanOpen(keyring: Keyring, encoded: string | null): boolean {
  const envelope = envelopeOf(encoded);
  const generation =
    envelope && envelope.mode !== "plain" ? placeIn(keyring, envelope.head)?.entry.generation : undefined;
  return generation !== undefined && holdersOf(keyring).every(({ since }) => since <= generation.number);
}

/** Passes the group's name on to those who joined without its history, if any lack it and the member may add people. */
export async function introduceGroup(session: Session, group: Conversation): Promise<void> {
  const { details, wire } = group;
  if (group.left || !details?.ok || details.mode !== "sealed" || details.unconfirmed) return;
  const { keyring } = await session.keyrings.readers(group.subject);
  const holder = keyring && holderAt(keyring, group.seat);
  if (!holder || !hasRight(holder, keyring.head.rules, "add")) return;
  if (everyoneCanOpen(keyring, wire.details) || everyoneCanOpen(keyring, wire.introduction)) return;
  await describe(session, group.id, "introduction", details.content, wire.introduction);
}

/** Adds, removes, promotes, hands over, leaves or changes the rules. */
export async function changeGroup(
  session: Session,
  { id, subject }: ChatRef,
  edits: Edit[],
  as?: PartyId,
): Promise<void> {
  await session.keyrings.change({ subject, edits, as }, (change) =>
    session.api.groups.change.mutate({ conversationId: id, change }),
  );
  if (edits.some(({ type }) => type === "add" || type === "readmit"))
    await introduceGroup(session, await readConversation(session, id));
}
