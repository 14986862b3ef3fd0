import { vaultWriteSchema } from "@/protocol/auth/wire";
import { router, sessionProcedure } from "@/server/trpc";
import { readCommunity } from "../community/community";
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
});
