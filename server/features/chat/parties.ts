/** The parties that can take part in a chat: members and organisations. */
import { AppError } from "@/protocol/errors";
import { ADMINS, idOfParty, memberIdOf, MODERATORS, type PartyId } from "@/protocol/party";
import { allKnown } from "@/server/core/keyrings/parties";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { memberNameSql } from "./entries";

export const partyNameSql = (party: Prisma.Sql) => Prisma.sql`
  CASE WHEN ${party} LIKE 'person:%' THEN ${memberNameSql(Prisma.sql`substr(${party}, 8)::uuid`)}
  ELSE (SELECT name FROM "Organisation" WHERE id = substr(${party}, 6)::uuid) END`;

/** @throws AppError `not_found` */
export async function requireReachable(tx: Transaction, parties: PartyId[]): Promise<void> {
  if (parties.includes(ADMINS) || parties.includes(MODERATORS)) throw new AppError("not_found");
  const ids = parties.filter((party) => memberIdOf(party) === null).map(idOfParty);
  const found = ids.length === 0 ? 0 : await tx.organisation.count({ where: { id: { in: ids } } });
  if (found < ids.length || !(await allKnown(tx, parties))) throw new AppError("not_found");
}
