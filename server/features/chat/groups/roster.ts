/** A group's log decides who is in it. This follows the log into the timeline and the participants' rows. */
import { groupCircle, shownActions } from "@/protocol/chat/conversation";
import { AppError } from "@/protocol/errors";
import { holdersOf, isManager, type Keyring } from "@/protocol/keyrings/keyring";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import type { PartyId } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { type Appended, appendToKeyring } from "@/server/core/keyrings/append";
import { refuseIfBlocked } from "@/server/core/members/blocks";
import { transact, type Transaction } from "@/server/platform/db/client";
import { appendEntry } from "../changes";
import { requireWriter } from "../participation";
import { requireReachable } from "../parties";

type Input = { conversationId: string; change: KeyringChange };

const partiesHolding = (keyring: Keyring | null) => (keyring ? holdersOf(keyring).map(({ party }) => party) : []);

async function requireAddable(tx: Transaction, ctx: MemberContext, parties: PartyId[]): Promise<void> {
  await requireReachable(tx, parties);
  await refuseIfBlocked(tx, ctx, parties, "cannot_be_added");
}

async function follow(tx: Transaction, ctx: MemberContext, conversationId: string, { before, after }: Appended) {
  const [were, are] = [partiesHolding(before), partiesHolding(after)];
  const added = are.filter((party) => !were.includes(party));
  const removed = were.filter((party) => !are.includes(party));
  if (are.length > 0 && !holdersOf(after).some(isManager)) throw new AppError("hand_over_first");
  if (added.length > 0) await requireAddable(tx, ctx, added);

  const target = { conversationId, audience: [...are, ...removed] };
  const positions = [];
  for (const { hash, action } of after.entries.slice(before?.entries.length)) {
    if (!shownActions.includes(action.type)) continue;
    positions.push(await appendEntry(tx, target, { type: "roster", authorId: ctx.viewer.memberId, reference: hash }));
  }
  const [first] = positions;
  if (first === undefined) return;

  // Someone who comes back keeps what they were shown before. Without history, they are not shown what they missed.
  await tx.$executeRaw`
    INSERT INTO "Participant" AS p ("conversationId", party, "hiddenThrough", "joinedPosition")
    SELECT ${conversationId}::uuid, unnest(${added}::text[]), ${after.head.rules.history ? 0 : first - 1}::int, ${first}::int
    ON CONFLICT ("conversationId", party) DO UPDATE SET "hiddenThrough" = least(p."hiddenThrough", excluded."hiddenThrough"),
      absences = CASE WHEN ${after.head.rules.history}::boolean THEN '{}'
        ELSE p.absences || ARRAY[p."leftPosition" + 1, excluded."joinedPosition"] END,
      "joinedPosition" = excluded."joinedPosition", "leftPosition" = NULL, "leftAt" = NULL, "lastDetails" = NULL,
      "lastIntroduction" = NULL`;
  await tx.$executeRaw`
    UPDATE "Participant" SET "leftPosition" = c."lastChange", "leftAt" = c."lastEntryAt", "lastDetails" = c.details,
      "lastIntroduction" = c.introduction
    FROM "Conversation" c WHERE c.id = "conversationId" AND c.id = ${conversationId}::uuid AND party = ANY(${removed}::text[])`;
  // Counts only: admins read the audit log, and who is in a group is its own affair.
  const details = { added: added.length, removed: removed.length };
  await audit(tx, ctx, {
    action: before ? "group.roster_changed" : "group.created",
    subjectId: conversationId,
    details,
  });
}

export function createGroup(ctx: MemberContext, { conversationId, change }: Input) {
  return transact(ctx.db, async (tx) => {
    const subject = groupCircle(conversationId);
    const appended = await appendToKeyring(tx, ctx, subject, change);
    if (appended.before || appended.predecessor) throw new AppError("id_reused");
    await tx.conversation.create({ data: { id: conversationId, subject } });
    await follow(tx, ctx, conversationId, appended);
  });
}

export function changeGroup(ctx: MemberContext, { conversationId, change }: Input) {
  return transact(ctx.db, async (tx) => {
    await requireWriter(tx, ctx, conversationId);
    const appended = await appendToKeyring(tx, ctx, groupCircle(conversationId), change);
    if (!appended.before) throw new AppError("forbidden");
    await follow(tx, ctx, conversationId, appended);
  });
}
