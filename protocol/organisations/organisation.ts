import * as z from "zod";
import type { Role } from "../keyrings/entry";
import { defineTopic } from "../live";
import { idSchema } from "../party";

export const organisationRoles = ["manager", "treasurer", "member"] as const;
export type OrganisationRole = (typeof organisationRoles)[number];

/** The place in the organisation's team that goes with a role. Plain members, like outsiders, have none. */
export function teamRoleOf(role: OrganisationRole | null): Role | null {
  if (role === "manager") return "manager";
  return role === "treasurer" ? "holder" : null;
}

/** Its roster, name or accounts changed. */
export const organisationTopic = defineTopic("organisation", z.object({ id: idSchema }));
