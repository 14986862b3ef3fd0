import type { PasswordProof } from "@/protocol/auth/wire";
import { eraseMember } from "../admin/erase";
import { audit } from "../audit/record";
import { confirmPassword } from "../auth/confirm-password";
import { lockClaimed } from "../auth/credential";
import type { Context, MemberContext } from "../context";
import { transact } from "../db/client";
import { lockStanding } from "../http/standing";

/** All or nothing: any feature may refuse, as for the last admin. */
export async function deleteAccount(ctx: MemberContext, confirmation: PasswordProof): Promise<void> {
  const { memberId } = ctx.viewer;
  const claim = await confirmPassword(ctx, confirmation);
  await transact(ctx.db, async (tx) => {
    await lockStanding(tx, memberId);
    await lockClaimed(tx, claim);
    await eraseMember(tx, ctx, memberId);
    await audit(tx, ctx, { action: "member.deleted", subjectId: memberId });
  });
}

export async function isDeleted({ db }: Context, memberId: string): Promise<boolean> {
  return (await db.member.count({ where: { id: memberId, status: "deleted" } })) > 0;
}
