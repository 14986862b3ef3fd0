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
import { router, sessionProcedure } from "@/server/trpc";
import { readCommunity } from "../community/community";
import { rekeyVault } from "./rekey";
import { markReopened, readRetired, startOpeningRetired } from "./retired";
import { isRotationDue } from "./rotation";
import { readVault, writeVault } from "./vault";

export const vaultRouter = router({
  read: sessionProcedure.query(({ ctx }) => readVault(ctx.db, ctx.viewer.memberId)),

  rotationDue: sessionProcedure.query(async ({ ctx }) =>
    isRotationDue(ctx.db, ctx.viewer.memberId, (await readCommunity(ctx.db)).settings),
  ),

  write: sessionProcedure
    .meta({ largeBody: true, errors: ["vault_moved", "keyring_moved", "assisted_custody_refused"] })
    .input(vaultWriteSchema)
    .mutation(({ ctx, input }) => writeVault(ctx, input)),

  rekey: sessionProcedure
    .meta({ largeBody: true, errors: ["wrong_password", "vault_moved", "keyring_moved", "assisted_custody_required"] })
    .input(
      vaultWriteSchema.extend({
        confirmation: passwordProofSchema,
        passwordWrap: wrapSchema,
        recovery: recoveryLockSchema,
      }),
    )
    .mutation(({ ctx, input }) => rekeyVault(ctx, input)),

  startOpeningRetired: sessionProcedure
    .input(z.object({ id: idSchema, request: loginRequestSchema }))
    .mutation(({ ctx, input }) => startOpeningRetired(ctx, input)),

  readRetired: sessionProcedure
    .meta({ errors: ["wrong_password", "wrong_recovery_key"] })
    .input(
      z.object({
        id: idSchema,
        by: z.union([z.object({ password: passwordProofSchema }), z.object({ recoveryProof: secretSchema })]),
      }),
    )
    .mutation(({ ctx, input }) => readRetired(ctx, input)),

  markReopened: sessionProcedure
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => markReopened(ctx, input.id)),
});
