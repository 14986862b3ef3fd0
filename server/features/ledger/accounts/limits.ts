import * as z from "zod";
import { communitySettingsSchema } from "@/protocol/community-settings";
import { AppError } from "@/protocol/errors";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { showAmount } from "@/protocol/ledger/amount";
import { idSchema } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { transact } from "@/server/platform/db/client";
import { lockAccounts } from "../post";
import type { AccountState } from "./state";

/**
 * Moves the two balances, in memory, so that the next payment of a batch is judged after this one.
 * @throws AppError `floor_reached` or `ceiling_reached`, with the most that can be paid and nothing else about a balance
 */
export function moveWithinLimits(from: AccountState, to: AccountState, amountMinutes: number): void {
  const canGive = from.floorMinutes === null ? Infinity : from.balanceMinutes - from.floorMinutes;
  const canTake = to.ceilingMinutes === null ? Infinity : to.ceilingMinutes - to.balanceMinutes;
  const mostMinutes = Math.max(0, Math.min(canGive, canTake));
  if (amountMinutes > mostMinutes) {
    const code = Math.max(canGive, 0) === mostMinutes ? "floor_reached" : "ceiling_reached";
    throw new AppError(code, { mostMinutes, most: showAmount(mostMinutes), name: to.label ?? "" });
  }
  from.balanceMinutes -= amountMinutes;
  to.balanceMinutes += amountMinutes;
}

/** Null: the community's default. */
export const accountLimitsSchema = z.object({
  id: idSchema,
  floorMinutes: communitySettingsSchema.shape.floorMinutes.nullable(),
  ceilingMinutes: communitySettingsSchema.shape.ceilingMinutes.nullable(),
});

/** A balance already beyond a new limit stays as it is, and can only move back towards it. */
export function setLimits(ctx: MemberContext, { id, ...after }: z.infer<typeof accountLimitsSchema>) {
  if (id === COMMUNITY_ACCOUNT_ID) throw new AppError("invalid_input", {}, { id: "invalid_value" });
  return transact(ctx.db, async (tx) => {
    await lockAccounts(tx, [id]);
    const select = { floorMinutes: true, ceilingMinutes: true };
    const before = await tx.account.findUniqueOrThrow({ where: { id }, select });
    await tx.account.update({ where: { id }, data: after });
    await audit(tx, ctx, { action: "account.limits_changed", subjectId: id, details: { before, after } });
  });
}
