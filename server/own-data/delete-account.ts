import type { PasswordProof } from "@/protocol/auth/wire";
import { eraseMember } from "../admin/erase";
import { audit } from "../audit/record";
import { asConfirmed, confirmPassword } from "../auth/confirm-password";
import type { Context, MemberContext } from "../context";

/** All or nothing: any feature may refuse, as for the last admin. */
export async function deleteAccount(ctx: MemberContext, confirmation: PasswordProof): Promise<void> {
  const { memberId } = ctx.viewer;
  await asConfirmed(ctx, await confirmPassword(ctx, confirmation), async (tx) => {
    await eraseMember(tx, ctx, memberId);
    await audit(tx, ctx, { action: "member.deleted", subjectId: memberId });
  });
}

export async function isDeleted({ db }: Context, memberId: string): Promise<boolean> {
  return (await db.member.count({ where: { id: memberId, status: "deleted" } })) > 0;
}
