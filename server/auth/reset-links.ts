import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { audit } from "../audit/record";
import type { Context } from "../context";
import type { Transaction } from "../db/client";
import { signedInStatuses } from "./sessions";
import { fromNow, HOUR_MS, linkTo, newToken } from "./tokens";

export const resettable = { member: { status: { in: signedInStatuses } } };

/** A link that lets its holder choose a new password. Earlier ones stay good, so nobody can void another's. */
export async function storeResetLink(tx: Transaction, ctx: Context, memberId: string): Promise<string> {
  if ((await tx.credential.count({ where: { memberId, ...resettable } })) === 0) throw new AppError("not_found");
  const { token, tokenHash } = newToken();
  await tx.resetLink.createMany({ data: { tokenHash, memberId, expiresAt: fromNow(limits.resetLinkHours * HOUR_MS) } });
  return linkTo(ctx, "reset", token);
}

/**
 * For an admin or an operator to hand over. It audits, so call it last in the transaction.
 * @throws AppError `not_found` for a member who has not signed up, or is deactivated.
 */
export async function issueResetLink(tx: Transaction, ctx: Context, memberId: string): Promise<string> {
  const url = await storeResetLink(tx, ctx, memberId);
  await audit(tx, ctx, { action: "auth.reset_link_issued", subjectId: memberId });
  return url;
}
