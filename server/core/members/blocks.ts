/** A block keeps what one member writes away from another, whomever the writer acts for. It never binds an organisation. */
import { AppError, type ErrorCode } from "@/protocol/errors";
import { memberIdOf, type PartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberContext } from "../context/context";

/** @throws AppError with this code, if any person among these parties has blocked the viewer. */
export async function refuseIfBlocked(tx: Transaction, { viewer }: MemberContext, parties: PartyId[], code: ErrorCode) {
  const memberId = { in: parties.flatMap((party) => memberIdOf(party) ?? []) };
  if (await tx.block.findFirst({ where: { memberId, blockedId: viewer.memberId } })) throw new AppError(code);
}
