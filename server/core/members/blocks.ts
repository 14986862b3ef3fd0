/** A block keeps what one member writes away from another, whomever the writer acts for. It never binds an organisation. */
import { AppError, type ErrorCode } from "@/protocol/errors";
import { memberIdOf, type PartyId, person } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import type { MemberContext } from "../context/context";

/** @throws AppError with this code, if any person among these parties has blocked the viewer. */
export async function refuseIfBlocked(tx: Transaction, { viewer }: MemberContext, parties: PartyId[], code: ErrorCode) {
  const memberId = { in: parties.flatMap((party) => memberIdOf(party) ?? []) };
  if (await tx.block.findFirst({ where: { memberId, blockedId: viewer.memberId } })) throw new AppError(code);
}

/** A condition on a Payment `p`: it is the member's own, and was made by someone whom they had blocked by then. */
export const fromBlockedSql = (memberId: string) => Prisma.sql`(
  ${person(memberId)} IN (p."fromParty", p."toParty") AND EXISTS (
    SELECT FROM "Block" b
    WHERE b."memberId" = ${memberId}::uuid AND b."blockedId" = p."actorId" AND b."createdAt" <= p."paidAt"))`;
