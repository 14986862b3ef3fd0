import { randomUUID } from "node:crypto";
import type { PasswordProof } from "@/protocol/auth/wire";
import { toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import { addressIndex } from "@/server/platform/at-rest/email-index";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context } from "../context/context";
import { lockClaimed } from "../credentials/credential";
import { definePasswordCheck } from "../credentials/password-check";
import { startSession } from "../credentials/sessions";
import { findByEmail } from "./email";
import { checkSecondFactor } from "./second-factor";
import { entryOf } from "./welcome";

export const signInCheck = definePasswordCheck("sign-in");

/** The same queries whether or not the email is known, so that both take as long. */
export async function findVaultByEmail(ctx: Context, email: string) {
  const memberId = (await findByEmail(ctx.db, ctx, email))?.id ?? randomUUID();
  const [row] = await ctx.db.$queryRaw<{ memberId: string; epoch: number; record: Uint8Array; proofHash: string }[]>`
    SELECT c."memberId", c."epoch", v."passwordRecord" AS "record", v."recoveryProofHash" AS "proofHash"
    FROM "Credential" c JOIN "Vault" v ON v."liveMemberId" = c."memberId"
    WHERE c."memberId" = ${memberId}::uuid`;
  const index = addressIndex(ctx.secrets, email);
  return { index, known: row ? { ...row, record: new Uint8Array(row.record) } : null };
}

export async function startSignIn(ctx: Context, { email, request }: { email: string; request: string }) {
  const { index, known } = await findVaultByEmail(ctx, email);
  return signInCheck.start(ctx, index, known, request);
}

export async function finishSignIn(ctx: Context, input: PasswordProof & { code?: string }) {
  const claim = await signInCheck.finish(ctx, input);
  if (!claim) throw new AppError("sign_in_failed");
  const { memberId } = claim;
  await checkSecondFactor(ctx, memberId, input.code);
  const { session, wrap } = await transact(ctx.db, async (tx) => {
    await lockClaimed(tx, claim);
    const vault = await tx.vault.findUniqueOrThrow({
      where: { liveMemberId: memberId },
      select: { passwordWrap: true },
    });
    const started = await startSession(tx, ctx, memberId);
    await audit(tx, ctx, { action: "auth.signed_in", actorId: memberId, subjectId: memberId });
    return { session: started, wrap: toBase64(vault.passwordWrap) };
  });
  return { ...(await entryOf(ctx, memberId, session)), wrap };
}
