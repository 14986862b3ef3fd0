import { sql } from "kysely";
import { isAtLeast, type MemberRole, memberRoles } from "@/protocol/admin/roles";
import { query } from "@/server/platform/db/typed";

/** A condition: the member has this role now, or a higher one. */
export function hasRole(memberId: string, least: MemberRole) {
  const roles = memberRoles.filter((role) => isAtLeast(role, least)).map((role) => sql.lit(role));
  return query.exists(query.selectFrom("Member").select("id").where("id", "=", memberId).where("role", "in", roles));
}
