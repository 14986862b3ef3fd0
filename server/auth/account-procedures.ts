import * as z from "zod";
import {
  codeSchema,
  emailSchema,
  loginRequestSchema,
  passwordLockSchema,
  passwordProofSchema,
  recoveryLockSchema,
  registrationRequestSchema,
  secretSchema,
} from "@/protocol/auth/wire";
import { idSchema } from "@/protocol/party";
import { sessionProcedure } from "@/server/trpc";
import { changeEmail, changePassword, changeRecoveryKey, confirmRecoveryKey, describeAccount } from "./account";
import { confirmPassword, startConfirming } from "./confirm-password";
import { listDevices, signOutDevices } from "./devices";
import {
  beginSecondFactor,
  disableSecondFactor,
  enableSecondFactor,
  replaceBackupCodes,
} from "./second-factor-settings";

const confirmed = sessionProcedure
  .meta({ errors: ["wrong_password", "attempt_expired"] })
  .input(z.object({ confirmation: passwordProofSchema }));

const doublyConfirmed = confirmed
  .meta({ errors: ["wrong_password", "wrong_code", "attempt_expired"] })
  .input(z.object({ code: codeSchema }));

/** What a signed-in member does to their own account. */
export const accountProcedures = {
  account: sessionProcedure.query(({ ctx }) => describeAccount(ctx)),

  startConfirming: sessionProcedure
    .input(z.object({ request: loginRequestSchema, registration: registrationRequestSchema.optional() }))
    .mutation(({ ctx, input }) => startConfirming(ctx, input)),

  checkPassword: confirmed.mutation(async ({ ctx, input }) => void (await confirmPassword(ctx, input.confirmation))),

  changePassword: confirmed
    .input(z.object({ password: passwordLockSchema, signOutOthers: z.boolean() }))
    .mutation(({ ctx, input }) => changePassword(ctx, input)),

  changeEmail: confirmed
    .meta({ errors: ["wrong_password", "attempt_expired", "email_taken", "email_domain_refused", "server_locked"] })
    .input(z.object({ email: emailSchema }))
    .mutation(({ ctx, input }) => changeEmail(ctx, input)),

  changeRecoveryKey: confirmed
    .input(z.object({ recovery: recoveryLockSchema }))
    .mutation(({ ctx, input }) => changeRecoveryKey(ctx, input)),

  confirmRecoveryKey: sessionProcedure
    .meta({ errors: ["wrong_recovery_key"] })
    .input(z.object({ proof: secretSchema }))
    .mutation(({ ctx, input }) => confirmRecoveryKey(ctx, input.proof)),

  devices: sessionProcedure.query(({ ctx }) => listDevices(ctx)),

  signOutDevice: sessionProcedure
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => signOutDevices(ctx, input.id)),

  signOutOtherDevices: sessionProcedure.mutation(({ ctx }) => signOutDevices(ctx)),

  beginSecondFactor: confirmed.mutation(({ ctx, input }) => beginSecondFactor(ctx, input.confirmation)),

  enableSecondFactor: sessionProcedure
    .meta({ errors: ["wrong_code", "attempt_expired"] })
    .input(z.object({ code: codeSchema }))
    .mutation(({ ctx, input }) => enableSecondFactor(ctx, input.code)),

  disableSecondFactor: doublyConfirmed.mutation(({ ctx, input }) => disableSecondFactor(ctx, input)),

  replaceBackupCodes: doublyConfirmed.mutation(({ ctx, input }) => replaceBackupCodes(ctx, input)),
};
