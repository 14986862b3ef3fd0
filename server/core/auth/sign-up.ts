import { randomUUID } from "node:crypto";
import * as z from "zod";
import { signUpTopic } from "@/protocol/admin/members";
import { type Admission, admissionSchema, type NewVault } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { ADMINS } from "@/protocol/party";
import { foldForSearch } from "@/protocol/search-text";
import { transact, type Transaction } from "@/server/platform/db/client";
import { addressKey } from "@/server/platform/rate-limits/limiter";
import { audit } from "../audit/record";
import { readCommunity } from "../community/community";
import type { Context } from "../context/context";
import { defineChallenge } from "../credentials/challenges";
import { passwordsOf } from "../credentials/password-check";
import { startSession } from "../credentials/sessions";
import { checkingLink } from "../credentials/tokens";
import { publish } from "../live/publish";
import { checkEmailDomain } from "../mail/domain";
import { createVault } from "../vault/vault";
import { claimEmail } from "./email";
import { findInvited, spendInvitation } from "./invitations";
import { checkSetUpLink, isSetUp, spendSetUpLink } from "./set-up";
import { entryOf } from "./welcome";

const applicantSchema = admissionSchema.extend({
  memberId: z.string(),
  name: z.string(),
  email: z.string(),
  emailUnchecked: z.boolean(),
});
type Applicant = z.infer<typeof applicantSchema>;

const signUpChallenge = defineChallenge("sign-up", applicantSchema);

/** The status of someone who signs up with no link. */
async function statusUninvited(tx: Transaction) {
  if (!(await isSetUp(tx))) throw new AppError("not_set_up");
  const { signUp } = (await readCommunity(tx)).settings;
  if (signUp === "invitation") throw new AppError("invitation_required");
  return signUp === "open" ? "active" : "awaitingApproval";
}

async function memberIdFor(ctx: Context, { setUp, invitation }: Admission): Promise<string> {
  if (setUp) await checkSetUpLink(ctx, setUp.token);
  else if (invitation) {
    if (!(await isSetUp(ctx.db))) throw new AppError("not_set_up");
    return (await findInvited(ctx, invitation)).id;
  } else {
    await statusUninvited(ctx.db);
    await ctx.rateLimiter.consume("signUp", addressKey(ctx));
  }
  return randomUUID();
}

export async function startSignUp(ctx: Context, input: Admission & { name: string; email: string; request: string }) {
  const { request, ...applicant } = input;
  const memberId = await memberIdFor(ctx, input);
  if (ctx.masterKey.locked) throw new AppError("server_locked");
  // Whether an address is taken cannot be hidden here, so each "yes" counts against whoever asks.
  await checkingLink(ctx, () => claimEmail(ctx.db, ctx, memberId, input.email));
  const { emailUnchecked } = await checkEmailDomain(ctx, input.email);
  return {
    communityId: ctx.communityId,
    memberId,
    response: await passwordsOf(ctx).register(memberId, request),
    challenge: await signUpChallenge.issue(ctx, { ...applicant, memberId, emailUnchecked }),
  };
}

async function admit(tx: Transaction, ctx: Context, applicant: Applicant) {
  const { memberId, name, emailUnchecked, setUp, invitation } = applicant;
  if (setUp) await spendSetUpLink(tx, setUp.token, setUp.communityName);
  const email = await claimEmail(tx, ctx, memberId, applicant.email);
  const details = { name, searchName: foldForSearch(name), emailUnchecked, ...email };
  if (invitation && !setUp) {
    await spendInvitation(tx, invitation, memberId);
    const where = { id: memberId, status: "invited" } as const;
    const { count } = await tx.member.updateMany({ where, data: { ...details, status: "active" } });
    if (count === 0) throw new AppError("link_invalid");
    return "invitation";
  }
  const status = setUp ? "active" : await statusUninvited(tx);
  await tx.member.createMany({ data: { id: memberId, ...details, status, role: setUp ? "admin" : "member" } });
  for (const feature of ctx.features) await feature.addMembers?.(tx, [memberId]);
  if (setUp) return "setUp";
  return status === "active" ? "open" : "approval";
}

/** The member, their keys and their first session come to be together or not at all. */
export async function finishSignUp(ctx: Context, input: { challenge: string; vault: NewVault }) {
  const applicant = await signUpChallenge.take(ctx, input.challenge);
  const { memberId } = applicant;
  const session = await transact(ctx.db, async (tx) => {
    const by = await admit(tx, ctx, applicant);
    await tx.credential.createMany({ data: { memberId } });
    const keys = await createVault(tx, ctx, memberId, input.vault);
    const started = await startSession(tx, ctx, memberId);
    await publish(tx, { parties: [ADMINS] }, signUpTopic, {});
    if (by === "setUp") await audit(tx, ctx, { action: "community.created", actorId: memberId });
    await audit(tx, ctx, {
      action: "auth.signed_up",
      actorId: memberId,
      subjectId: memberId,
      details: { by, ...keys },
    });
    return started;
  });
  return entryOf(ctx, memberId, session);
}
