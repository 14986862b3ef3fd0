import * as z from "zod";
import {
  admissionSchema,
  codeSchema,
  emailSchema,
  loginRequestSchema,
  nameSchema,
  newVaultSchema,
  passwordProofSchema,
  registrationRequestSchema,
  tokenSchema,
} from "@/protocol/auth/wire";
import { publicProcedure, router } from "@/server/trpc";
import { describeDoor } from "./door";
import { finishSignIn, startSignIn } from "./sign-in";
import { finishSignUp, startSignUp } from "./sign-up";
import { welcomeOf } from "./welcome";

export const authRouter = router({
  door: publicProcedure.query(({ ctx }) => describeDoor(ctx)),

  /** Null, not an error, for someone who is signed out: the sign-in page asks too. */
  welcome: publicProcedure.query(({ ctx }) => ctx.viewer && welcomeOf(ctx, ctx.viewer)),

  startSignUp: publicProcedure
    .meta({ errors: ["email_taken", "link_invalid", "invitation_required", "not_set_up", "server_locked"] })
    .input(admissionSchema.extend({ name: nameSchema, email: emailSchema, request: registrationRequestSchema }))
    .mutation(({ ctx, input }) => startSignUp(ctx, input)),

  finishSignUp: publicProcedure
    .meta({ errors: ["attempt_expired", "email_taken", "assisted_custody_refused", "assisted_custody_required"] })
    .input(z.object({ challenge: tokenSchema, vault: newVaultSchema }))
    .mutation(({ ctx, input }) => finishSignUp(ctx, input)),

  startSignIn: publicProcedure
    .input(z.object({ email: emailSchema, request: loginRequestSchema }))
    .mutation(({ ctx, input }) => startSignIn(ctx, input)),

  finishSignIn: publicProcedure
    .meta({ errors: ["sign_in_failed", "second_factor_required", "wrong_code", "account_deactivated"] })
    .input(passwordProofSchema.extend({ code: codeSchema.optional() }))
    .mutation(({ ctx, input }) => finishSignIn(ctx, input)),
});
