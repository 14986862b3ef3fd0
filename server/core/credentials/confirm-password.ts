/** A signed-in member proves their password again before anything that someone holding their device must not do. */
import type { PasswordProof } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { MemberContext } from "../context/context";
import type { Claim } from "./challenges";
import { lockClaimed } from "./credential";
import { definePasswordCheck, passwordsOf } from "./password-check";

export const confirmCheck = definePasswordCheck("confirm");

/** @param registration Begins a new password too. Its response would also test a guess, so it is counted as this one. */
export async function startConfirming(ctx: MemberContext, input: { request: string; registration?: string }) {
  const { memberId } = ctx.viewer;
  const { passwordRecord, credential } = await ctx.db.vault.findUniqueOrThrow({
    where: { liveMemberId: memberId },
    select: { passwordRecord: true, credential: { select: { epoch: true } } },
  });
  const known = { memberId, epoch: credential.epoch, record: passwordRecord };
  const started = await confirmCheck.start(ctx, memberId, known, input.request);
  const registered = input.registration && (await passwordsOf(ctx).register(memberId, input.registration));
  return { ...started, registered };
}

/** @throws AppError `wrong_password` */
export async function confirmPassword(ctx: MemberContext, proof: PasswordProof): Promise<Claim> {
  const claim = await confirmCheck.finish(ctx, proof);
  if (claim?.memberId !== ctx.viewer.memberId) throw new AppError("wrong_password");
  return claim;
}

/** A transaction that holds the credential's lock, provided that the password is still the one that was proved. */
export function asConfirmed<Result>(ctx: MemberContext, claim: Claim, work: (tx: Transaction) => Promise<Result>) {
  return transact(ctx.db, async (tx) => {
    await lockClaimed(tx, claim);
    return work(tx);
  });
}
