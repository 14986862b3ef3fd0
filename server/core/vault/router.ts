import * as z from "zod";
import {
  loginRequestSchema,
  passwordProofSchema,
  recoveryLockSchema,
  secretSchema,
  vaultWriteSchema,
  wrapSchema,
} from "@/protocol/auth/wire";
import { idSchema } from "@/protocol/party";
import { router, sessionProcedure } from "../access/procedures";
import { readCommunity } from "../community/community";
import { rekeyVault } from "./rekey";
import { markReopened, readRetired, startOpeningRetired } from "./retired";
import { isRotationDue, readVault, writeVault } from "./vault";

export const vaultRouter = router({
  read: sessionProcedure
    .meta({ summary: "The caller's encrypted vault" })
    .query(({ ctx }) => readVault(ctx.db, ctx.viewer.memberId)),

  rotationDue: sessionProcedure
    .meta({ summary: "Whether the caller's keys are older than the admin's period" })
    .query(async ({ ctx }) => isRotationDue(ctx.db, ctx.viewer.memberId, (await readCommunity(ctx.db)).settings)),

  write: sessionProcedure
    .meta({
      summary: "Replaces the vault by compare-and-swap; entering assisted custody takes the password",
      largeBody: true,
      errors: ["vault_moved", "keyring_moved", "wrong_password", "assisted_custody_refused"],
    })
    .input(vaultWriteSchema.extend({ confirmation: passwordProofSchema.optional() }))
    .mutation(({ ctx, input }) => writeVault(ctx, input)),

  rekey: sessionProcedure
    .meta({
      summary: "Replaces the account key, recovery key and generation, and ends other sessions",
      largeBody: true,
      errors: ["wrong_password", "vault_moved", "keyring_moved", "assisted_custody_required"],
    })
    .input(
      vaultWriteSchema.extend({
        confirmation: passwordProofSchema,
        passwordWrap: wrapSchema,
        recovery: recoveryLockSchema,
      }),
    )
    .mutation(({ ctx, input }) => rekeyVault(ctx, input)),

  startOpeningRetired: sessionProcedure
    .meta({ summary: "Begins proving the password of a vault from before a reset" })
    .input(z.object({ id: idSchema, request: loginRequestSchema }))
    .mutation(({ ctx, input }) => startOpeningRetired(ctx, input)),

  readRetired: sessionProcedure
    .meta({
      summary: "A vault from before a reset, for its password or recovery key",
      errors: ["wrong_password", "wrong_recovery_key"],
    })
    .input(
      z.object({
        id: idSchema,
        by: z.union([z.object({ password: passwordProofSchema }), z.object({ recoveryProof: secretSchema })]),
      }),
    )
    .mutation(({ ctx, input }) => readRetired(ctx, input)),

  markReopened: sessionProcedure
    .meta({ summary: "Records that a retired vault's secrets are in the live one" })
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => markReopened(ctx, input.id)),
});
