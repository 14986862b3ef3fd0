import { AppError } from "@/protocol/errors";
import { emailIndex } from "../at-rest/email-index";
import type { Context } from "../context";
import type { Transaction } from "../db/client";

/** The columns that give this member the address. @throws AppError `email_taken` */
export async function claimEmail(tx: Transaction, ctx: Context, memberId: string, email: string) {
  const index = emailIndex(ctx.secrets, email);
  // Two who want one address take turns, so that the second is told why.
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${index}, 0))`;
  if ((await tx.member.count({ where: { emailIndex: index, id: { not: memberId } } })) > 0) {
    throw new AppError("email_taken");
  }
  return { email, emailIndex: index };
}
