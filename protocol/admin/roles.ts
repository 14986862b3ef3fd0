import type { Role } from "../keyrings/entry";
import { ADMINS, MODERATORS } from "../party";

/** From the lowest to the highest. Each has all that the one before has. */
export const memberRoles = ["member", "moderator", "admin"] as const;
export type MemberRole = (typeof memberRoles)[number];

export const isAtLeast = (role: MemberRole, least: MemberRole) =>
  memberRoles.indexOf(role) >= memberRoles.indexOf(least);

/** A role change carries one keyring change for each of these, in this order. */
export const staffTeams = [ADMINS, MODERATORS] as const;
export type StaffTeam = (typeof staffTeams)[number];

/** The place in a staff team that goes with a role, if any. */
export function placeFor(role: MemberRole, team: StaffTeam): Role | null {
  if (role === "admin") return "manager";
  return role === "moderator" && team === MODERATORS ? "holder" : null;
}
