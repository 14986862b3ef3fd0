/** The changes that belong to no feature: those that keep a keyring usable without changing who is entitled to it. */
import { staffTeams } from "@/protocol/admin/roles";
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { holderAt, holdersOf, isManager } from "@/protocol/keyrings/keyring";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { isFixed, type PartyId, type Subject, toSubject } from "@/protocol/party";
import { transact } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { audit } from "../audit/record";
import type { MemberContext } from "../context/context";
import { type Appended, appendToKeyring, parseChange } from "./append";
import { partiesToCheck, readerSql } from "./grant-checks";
import { hasGrantsDue } from "./grants-due";
import { goneSql, hasHeld, partiesSql } from "./parties";

function isUpkeep({ before, predecessor, after, actions, actor }: Appended, isAdmin: boolean): boolean {
  if (isFixed(after.subject)) return true;
  if (before) return actions.every(({ type }) => type === "rotate" || type === "suspend" || type === "admit");
  const holders = holdersOf(after);
  if (!predecessor)
    return (
      isAdmin && staffTeams.some((team) => team === after.subject) && holders.every(({ party }) => party === actor)
    );

  // A replacement carries the roster over. In a group that has no manager left, its maker becomes one.
  const formerly = holderAt(predecessor, actor);
  const sameRoster =
    holders.length === holdersOf(predecessor).length &&
    holders.every(({ party, role }) => {
      const was = holderAt(predecessor, party)?.role;
      return was === role || (was !== undefined && after.kind === "circle" && party === actor);
    });
  return sameRoster && (after.kind === "circle" || isAdmin || (formerly !== null && isManager(formerly)));
}

export async function applyUpkeep(
  ctx: MemberContext,
  { subject, change }: { subject: Subject; change: KeyringChange },
) {
  if (parseChange(ctx.communityId, change).first.previous === null) {
    await ctx.rateLimiter.consumeInSteps("write", ctx.viewer.memberId, 1);
  }
  return transact(ctx.db, async (tx) => {
    if (subject.startsWith("managed:") && !(await hasHeld(tx, ctx.viewer.memberId, subject))) {
      throw new AppError("forbidden");
    }
    const appended = await appendToKeyring(tx, ctx, subject, change);
    if (!isUpkeep(appended, ctx.viewer.role === "admin")) throw new AppError("forbidden");
    // A circle's own signed log records its changes. In the audit log they would tell admins who talks to whom.
    if (appended.after.kind === "team") {
      const changes = appended.actions.map(({ type }) => type).join(", ");
      await audit(tx, ctx, { action: "keyring.changed", details: { subject, changes } });
    }
  });
}

export type Chores = {
  /** Teams to rotate, keyrings that are spoiled for the viewer, and those with a reader who can now be let in. */
  keyrings: { id: Hash; subject: Subject }[];
  /** For an admin: the staff teams that do not exist yet, or that they hold with keys that they have lost. */
  staffTeams: Subject[];
  /** The viewer and their teams, as far as these have grants that the viewer has yet to check. */
  unchecked: PartyId[];
  /** Some holder lacks a generation that the viewer has. */
  grantsDue: boolean;
};

export async function findChores({ db, viewer }: MemberContext): Promise<Chores> {
  const rows = await db.$queryRaw<{ id: Hash; subject: string }[]>`
    SELECT DISTINCT k.id, k.subject FROM "KeyringHolder" mine
    JOIN "Keyring" own ON own."liveSubject" = mine.party AND own.id = mine."holderKeyringId"
    JOIN "Keyring" k ON k.id = mine."keyringId"
    WHERE mine.party IN (${partiesSql(viewer.memberId)}) AND NOT mine.waiting
      AND (k."liveSubject" IS NOT NULL OR k.kind = 'circle')
      AND (k.kind = 'team' AND k.stale OR k."liveSubject" IS NOT NULL AND k."generationId" IN (
        SELECT "generationId" FROM "GrantRequest" WHERE "readerId" = ${readerSql(viewer.memberId)}
      ) OR EXISTS (
        SELECT FROM "KeyringHolder" reader JOIN "Keyring" theirs ON theirs."liveSubject" = reader.party
        WHERE reader."keyringId" = k.id AND reader.waiting AND NOT ${goneSql(Prisma.sql`reader.party`)}
          AND coalesce(reader."holderKeyringId", theirs.id) = theirs.id
          AND EXISTS (SELECT FROM "Keyring" live JOIN "KeyringHolder" still ON still."keyringId" = live.id
            WHERE live."liveSubject" = k.subject AND still.party = reader.party)))
    LIMIT ${limits.keyringsPerFetch}`;
  const keyrings = rows.map(({ id, subject }) => ({ id, subject: toSubject(subject) }));
  const unchecked = await partiesToCheck(db, viewer.memberId);
  const chores = { keyrings, unchecked, grantsDue: await hasGrantsDue(db, viewer.memberId) };
  if (viewer.role !== "admin") return { ...chores, staffTeams: [] };

  const managed = await db.$queryRaw<{ subject: string }[]>`
    SELECT k.subject FROM "Keyring" k
    JOIN "KeyringHolder" h ON h."keyringId" = k.id AND h.role <> 'holder' AND NOT h.waiting
    JOIN "Keyring" theirs ON theirs."liveSubject" = h.party AND theirs.id = h."holderKeyringId"
    WHERE k."liveSubject" = ANY(${staffTeams}::text[]) AND NOT ${goneSql(Prisma.sql`h.party`)}`;
  return { ...chores, staffTeams: staffTeams.filter((team) => !managed.some(({ subject }) => subject === team)) };
}
