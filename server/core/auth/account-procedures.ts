import * as z from "zod";
import { backupCodesSchema } from "@/protocol/auth/backup-codes";
import { emailSchema } from "@/protocol/auth/email";
import {
  codeSchema,
  loginRequestSchema,
  passwordLockSchema,
  passwordProofSchema,
  recoveryLockSchema,
  registrationRequestSchema,
  secretSchema,
} from "@/protocol/auth/wire";
import { idSchema } from "@/protocol/party";
import { sessionProcedure } from "../access/procedures";
import { confirmPassword, startConfirming } from "../credentials/confirm-password";
import { changeEmail, changePassword, changeRecoveryKey, confirmRecoveryKey, describeAccount } from "./account";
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
  account: sessionProcedure
    .meta({ summary: "The caller's email and security settings" })
    .query(({ ctx }) => describeAccount(ctx)),

  startConfirming: sessionProcedure
    .meta({ summary: "Begins the proof of password that one change takes" })
    .input(z.object({ request: loginRequestSchema, registration: registrationRequestSchema.optional() }))
    .mutation(({ ctx, input }) => startConfirming(ctx, input)),

  checkPassword: confirmed
    .meta({ summary: "Finishes a proof of password, and changes nothing" })
    .mutation(async ({ ctx, input }) => void (await confirmPassword(ctx, input.confirmation))),

  changePassword: confirmed
    .meta({ summary: "Changes the password, and signs other devices out if asked" })
    .input(z.object({ password: passwordLockSchema, signOutOthers: z.boolean() }))
    .mutation(({ ctx, input }) => changePassword(ctx, input)),

  changeEmail: confirmed
    .meta({
      summary: "Changes the email, and tells the old address",
      errors: ["wrong_password", "attempt_expired", "email_taken", "email_domain_refused", "server_locked"],
    })
    .input(z.object({ email: emailSchema }))
    .mutation(({ ctx, input }) => changeEmail(ctx, input)),

  changeRecoveryKey: confirmed
    .meta({ summary: "Replaces the recovery key" })
    .input(z.object({ recovery: recoveryLockSchema }))
    .mutation(({ ctx, input }) => changeRecoveryKey(ctx, input)),

  confirmRecoveryKey: sessionProcedure
    .meta({ summary: "Records that the caller has saved their recovery key", errors: ["wrong_recovery_key"] })
    .input(z.object({ proof: secretSchema }))
    .mutation(({ ctx, input }) => confirmRecoveryKey(ctx, input.proof)),

  devices: sessionProcedure.meta({ summary: "The caller's signed-in devices" }).query(({ ctx }) => listDevices(ctx)),

  signOutDevice: sessionProcedure
    .meta({ summary: "Signs one of the caller's devices out" })
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => signOutDevices(ctx, input.id)),

  signOutOtherDevices: sessionProcedure
    .meta({ summary: "Signs out all the caller's devices but this one" })
    .mutation(({ ctx }) => signOutDevices(ctx)),

  beginSecondFactor: confirmed
    .meta({ summary: "Gives a secret for an authenticator app, and backup codes" })
    .mutation(({ ctx, input }) => beginSecondFactor(ctx, input.confirmation)),

  enableSecondFactor: sessionProcedure
    .meta({
      summary: "Turns the second factor on, given a code from the app",
      errors: ["wrong_code", "attempt_expired"],
    })
    .input(z.object({ code: codeSchema }))
    .mutation(({ ctx, input }) => enableSecondFactor(ctx, input.code)),

  disableSecondFactor: doublyConfirmed
    .meta({ summary: "Turns the second factor off" })
    .mutation(({ ctx, input }) => disableSecondFactor(ctx, input)),

  replaceBackupCodes: doublyConfirmed
    .meta({ summary: "Replaces the backup codes with those given, or with new ones" })
    .input(z.object({ codes: backupCodesSchema.optional() }))
    .mutation(({ ctx, input }) => replaceBackupCodes(ctx, input)),
};
