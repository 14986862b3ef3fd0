import type { PasswordProof } from "@/protocol/auth/wire";
import { lockStanding } from "@/server/core/access/standing";
import { audit } from "@/server/core/audit/record";
import type { Context, MemberContext } from "@/server/core/context/context";
import { confirmPassword } from "@/server/core/credentials/confirm-password";
import { lockClaimed } from "@/server/core/credentials/credential";
import { transact } from "@/server/platform/db/client";
import { eraseMember } from "../admin/erase";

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
