/** Who belongs to an organisation, and as what. The team's keyring says who manages and who keeps the money. */
import * as z from "zod";
import { AppError } from "@/protocol/errors";
import { holderAt, holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { type KeyringChange, keyringChangeSchema } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import {
  type OrganisationRole,
  organisationRoles,
  organisationTopic,
  teamRoleOf,
} from "@/protocol/organisations/organisation";
import { idSchema, memberIdOf, person, team } from "@/protocol/party";
import { lockStanding } from "@/server/core/access/standing";
import { audit } from "@/server/core/audit/record";
import type { Context, MemberContext } from "@/server/core/context/context";
import { appendToKeyring } from "@/server/core/keyrings/append";
import { ensureCurrent } from "@/server/core/keyrings/check-change";
import { liveKeyring } from "@/server/core/keyrings/logs";
import { isOnlyManagerWithKeys } from "@/server/core/keyrings/managers";
import { lockKeyrings } from "@/server/core/keyrings/notify";
import { publish } from "@/server/core/live/publish";
import { refuseIfBlocked } from "@/server/core/members/blocks";
import { transact, type Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import type { MemberStatus } from "@/server/platform/db/generated/enums";

/** The role of a row `seat` of OrganisationMember. */
export const roleSql = Prisma.sql`coalesce((
  SELECT CASE h.role WHEN 'holder' THEN 'treasurer' ELSE 'manager' END
  FROM "Keyring" k JOIN "KeyringHolder" h ON h."keyringId" = k.id
  WHERE k."liveSubject" = 'team:' || seat."organisationId" AND h.party = 'person:' || seat."memberId"), 'member')`;

type Officer = { id: string; name: string; status: MemberStatus; role: OrganisationRole };

export function rosterOf(tx: Transaction, organisationId: string): Promise<Officer[]> {
  return tx.$queryRaw<Officer[]>`
    SELECT m.id, m.name, m.status::text, ${roleSql} AS role
    FROM "OrganisationMember" seat JOIN "Member" m ON m.id = seat."memberId"
    WHERE seat."organisationId" = ${organisationId}::uuid AND m.status IN ('active', 'invited')
    ORDER BY m."searchName", m.id`;
}

export const activeManagers = (roster: Officer[]) =>
  roster.filter(({ role, status }) => role === "manager" && status === "active");

/**
 * The open organisation and its roster, for one of its managers. Changes take turns under the keyrings' lock, so that
 * nobody acts on a role that they have just lost.
 * @param leaving Lets any member through.
 */
export async function manage(tx: Transaction, { viewer }: MemberContext, id: string, { leaving = false } = {}) {
  await lockKeyrings(tx);
  const organisation = await tx.organisation.findUniqueOrThrow({ where: { id, closedAt: null } });
  const roster = await rosterOf(tx, id);
  const own = roster.find((seat) => seat.id === viewer.memberId);
  if (!own || (own.role !== "manager" && !leaving)) throw new AppError("forbidden");
  return { organisation, roster };
}

export async function announceChange(tx: Transaction, id: string, alsoTo: string[] = []): Promise<void> {
  const seats = await tx.organisationMember.findMany({ where: { organisationId: id } });
  await publish(tx, { members: [...seats.map(({ memberId }) => memberId), ...alsoTo] }, organisationTopic, { id });
}

/** Gives a seat to every holder of a new team. */
export async function seatHolders(tx: Transaction, organisationId: string, keyring: Keyring): Promise<void> {
  const holders = holdersOf(keyring);
  ensure(holders.every(({ role }) => role !== "owner"));
  const data = holders
    .flatMap(({ party }) => memberIdOf(party) ?? [])
    .map((memberId) => ({ organisationId, memberId }));
  await tx.organisationMember.createMany({ data, skipDuplicates: true });
}

export const setRoleSchema = z.object({
  id: idSchema,
  memberId: idSchema,
  /** Null removes them. */
  role: z.enum(organisationRoles).nullable(),
  /** Null where the team stays as it is. */
  change: keyringChangeSchema.nullable(),
});

/** Stores the change, and checks that it does to the team what the call says and nothing else. */
async function changeTeam(
  tx: Transaction,
  ctx: MemberContext,
  { id, memberId, role, change }: z.infer<typeof setRoleSchema>,
) {
  const before = await liveKeyring(tx, ctx, team(id));
  const appended = change && (await appendToKeyring(tx, ctx, team(id), change));
  const after = appended?.after ?? before;
  ensure(before && after && !appended?.predecessor);
  const others = [...after.tenures.keys()].filter((party) => party !== person(memberId));
  ensure(others.every((party) => holderAt(before, party)?.role === holderAt(after, party)?.role));
  ensureCurrent((holderAt(after, person(memberId))?.role ?? null) === teamRoleOf(role));
}

/** Call before a manager stops being one. Another must be there, with the keys to the organisation's history. */
async function requireSuccessor(
  tx: Transaction,
  ctx: Context,
  { id, name }: { id: string; name: string },
  roster: Officer[],
  memberId: string,
) {
  if (activeManagers(roster).every((seat) => seat.id === memberId)) throw new AppError("last_manager", { name });
  if (await isOnlyManagerWithKeys(tx, ctx, team(id), memberId)) throw new AppError("manager_without_keys", { name });
}

export function setRole(ctx: MemberContext, input: z.infer<typeof setRoleSchema>) {
  const { id, memberId, role } = input;
  return transact(ctx.db, async (tx) => {
    // Only a manager, and only of someone who acts for the organisation, or anyone could make another's writes wait.
    const seats = await rosterOf(tx, id);
    const roleOf = (who: string) => seats.find((seat) => seat.id === who)?.role ?? "member";
    if (roleOf(ctx.viewer.memberId) === "manager" && roleOf(memberId) !== "member") await lockStanding(tx, memberId);
    const leaving = role === null && memberId === ctx.viewer.memberId;
    const { organisation, roster } = await manage(tx, ctx, id, { leaving });
    const before = roster.find((seat) => seat.id === memberId)?.role ?? null;
    if (before === "manager" && role !== "manager") await requireSuccessor(tx, ctx, organisation, roster, memberId);
    if (before === null && role !== null) {
      await tx.member.findUniqueOrThrow({
        where: { id: memberId, status: { in: ["active", "invited"] } },
        select: { id: true },
      });
      await refuseIfBlocked(tx, ctx, [person(memberId)], "not_deliverable");
      if (roster.length >= limits.membersPerOrganisation)
        throw new AppError("organisation_full", { limit: roster.length });
    }
    await changeTeam(tx, ctx, input);

    const seat = { organisationId: id, memberId };
    if (role === null) await tx.organisationMember.deleteMany({ where: seat });
    else await tx.organisationMember.createMany({ data: [seat], skipDuplicates: true });
    await announceChange(tx, id, [memberId]);
    const details = { organisationId: id, before, after: role };
    await audit(tx, ctx, { action: "organisation.roster_changed", subjectId: memberId, details });
  });
}

/** An admin gives an organisation a new team. The keyrings refuse this while it has a manager who can act. */
export function replaceTeam(ctx: MemberContext, { id, change }: { id: string; change: KeyringChange }) {
  return transact(ctx.db, async (tx) => {
    await tx.organisation.findUniqueOrThrow({ where: { id, closedAt: null } });
    const { predecessor, after } = await appendToKeyring(tx, ctx, team(id), change);
    ensure(predecessor);
    await seatHolders(tx, id, after);
    await announceChange(tx, id);
    const holders = holdersOf(after).map(({ party, role }) => ({ party, role }));
    await audit(tx, ctx, { action: "keyring.replaced", subjectId: id, details: { holders } });
  });
}

/** An organisation's last manager cannot delete their account. An admin erases only invitees and applicants, unchecked. */
export async function leaveAll(tx: Transaction, ctx: Context, memberId: string): Promise<void> {
  const seats = await tx.organisationMember.findMany({
    where: { memberId, organisation: { closedAt: null } },
    include: { organisation: true },
  });
  for (const { organisation } of ctx.viewer?.memberId === memberId ? seats : []) {
    const roster = await rosterOf(tx, organisation.id);
    const manages = roster.some(({ id, role }) => id === memberId && role === "manager");
    if (manages) await requireSuccessor(tx, ctx, organisation, roster, memberId);
  }
  await tx.organisationMember.deleteMany({ where: { memberId } });
}
