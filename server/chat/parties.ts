/** The parties that can take part in a chat: members and organisations. */
import { AppError } from "@/protocol/errors";
import { ADMINS, memberIdOf, MODERATORS, type PartyId } from "@/protocol/party";
import type { Transaction } from "../db/client";
import { Prisma } from "../db/generated/client";
import { allKnown } from "../keyrings/parties";
import { memberNameSql } from "./entries";

export const partyNameSql = (party: Prisma.Sql) =>
  Prisma.sql`CASE WHEN ${party} LIKE 'person:%' THEN ${memberNameSql(Prisma.sql`substr(${party}, 8)::uuid`)} END`;

/** @throws AppError `not_found` */
export async function requireReachable(tx: Transaction, parties: PartyId[]): Promise<void> {
  const teams = parties.filter((party) => memberIdOf(party) === null);
  const found = await tx.keyring.count({ where: { liveSubject: { in: teams, notIn: [ADMINS, MODERATORS] } } });
  if (found < teams.length || !(await allKnown(tx, parties))) throw new AppError("not_found");
}
