import * as z from "zod";
import { emailSchema, typedEmailSchema } from "@/protocol/auth/email";
import {
  admissionSchema,
  attemptSchema,
  codeSchema,
  loginRequestSchema,
  nameSchema,
  newVaultSchema,
  passwordLockSchema,
  passwordProofSchema,
  registrationRequestSchema,
  secretSchema,
  tokenSchema,
} from "@/protocol/auth/wire";
import { publicProcedure, router } from "../access/procedures";
import { accountProcedures } from "./account-procedures";
import { describeInvitation } from "./invitations";
import { finishFreshStart, finishRecovery, startRecovery, startReset } from "./recovery";
import { describeResetLink, requestReset } from "./reset-links";
import { checkSetUpLink, describeDoor } from "./set-up";
import { finishSignIn, startSignIn } from "./sign-in";
import { finishSignUp, startSignUp } from "./sign-up";
import { welcomeOf } from "./welcome";

const byLink = publicProcedure.meta({ errors: ["link_invalid"] }).input(z.object({ token: tokenSchema }));

const newPasswordSchema = z.object({ request: registrationRequestSchema, code: codeSchema.optional() });

export const authRouter = router({
  ...accountProcedures,

  door: publicProcedure
    .meta({ summary: "The community's name, and how it admits members" })
    .query(({ ctx }) => describeDoor(ctx)),

  /** Null, not an error, for someone who is signed out: the sign-in page asks too. */
  welcome: publicProcedure
    .meta({ summary: "What a signed-in browser starts from, or null without a session" })
    .query(({ ctx }) => ctx.viewer && welcomeOf(ctx, ctx.viewer)),

  startSignUp: publicProcedure
    .meta({
      summary: "Checks an applicant and begins registering their password",
      errors: ["email_taken", "link_invalid", "invitation_required", "not_set_up", "server_locked"],
    })
    .input(admissionSchema.extend({ name: nameSchema, email: emailSchema, request: registrationRequestSchema }))
    .mutation(({ ctx, input }) => startSignUp(ctx, input)),

  finishSignUp: publicProcedure
    .meta({
      summary: "Creates the account with its keys, and gives a ticket for a session",
      errors: ["attempt_expired", "email_taken", "assisted_custody_refused", "assisted_custody_required"],
    })
    .input(z.object({ challenge: tokenSchema, vault: newVaultSchema }))
    .mutation(({ ctx, input }) => finishSignUp(ctx, input)),

  startSignIn: publicProcedure
    .meta({ summary: "The first step of proving a password" })
    .input(z.object({ email: typedEmailSchema, request: loginRequestSchema }))
    .mutation(({ ctx, input }) => startSignIn(ctx, input)),

  finishSignIn: publicProcedure
    .meta({
      summary: "Takes the proof and any second factor, and gives a ticket for a session",
      errors: ["sign_in_failed", "second_factor_required", "wrong_code", "account_deactivated"],
    })
    .input(passwordProofSchema.extend({ code: codeSchema.optional() }))
    .mutation(({ ctx, input }) => finishSignIn(ctx, input)),

  checkSetUpLink: byLink
    .meta({ summary: "Checks the link that a new install prints" })
    .mutation(({ ctx, input }) => checkSetUpLink(ctx, input.token)),

  describeInvitation: byLink
    .meta({ summary: "The name and email that an invitation is for" })
    .mutation(({ ctx, input }) => describeInvitation(ctx, input.token)),

  requestReset: publicProcedure
    .meta({ summary: "Mails a reset link, and answers the same for an unknown email" })
    .input(z.object({ email: typedEmailSchema }))
    .mutation(({ ctx, input }) => requestReset(ctx, input.email)),

  describeResetLink: byLink
    .meta({ summary: "Whose a reset link is, and what the reset will need" })
    .mutation(({ ctx, input }) => describeResetLink(ctx, input.token)),

  startReset: byLink
    .meta({
      summary: "Begins a new password by reset link, with the spare key unless starting afresh",
      errors: ["link_invalid", "nothing_to_restore", "second_factor_required", "wrong_code", "server_locked"],
    })
    .input(newPasswordSchema.extend({ freshStart: z.boolean(), attempt: attemptSchema }))
    .mutation(({ ctx, input }) => startReset(ctx, input)),

  startRecovery: publicProcedure
    .meta({
      summary: "Begins a new password by proof of the recovery key",
      errors: ["wrong_recovery_key", "second_factor_required", "wrong_code"],
    })
    .input(newPasswordSchema.extend({ email: typedEmailSchema, proof: secretSchema }))
    .mutation(({ ctx, input }) => startRecovery(ctx, input)),

  finishRecovery: publicProcedure
    .meta({
      summary: "Puts the same vault under the new password, and ends other sessions",
      errors: ["attempt_expired", "account_deactivated"],
    })
    .input(z.object({ challenge: tokenSchema, password: passwordLockSchema }))
    .mutation(({ ctx, input }) => finishRecovery(ctx, input)),

  finishFreshStart: publicProcedure
    .meta({
      summary: "Starts new keys under the new password, and retires the old vault",
      errors: ["attempt_expired", "keyring_moved", "assisted_custody_refused", "assisted_custody_required"],
    })
    .input(z.object({ challenge: tokenSchema, vault: newVaultSchema }))
    .mutation(({ ctx, input }) => finishFreshStart(ctx, input)),
});
