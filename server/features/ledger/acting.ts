import * as z from "zod";
import { AppError } from "@/protocol/errors";
import { ADMINS, MODERATORS, type PartyId, partyIdSchema, person } from "@/protocol/party";
import { memberProcedure } from "@/server/core/access/procedures";
import type { MemberContext, Viewer } from "@/server/core/context/context";
import { partiesOf } from "@/server/core/keyrings/parties";
import { onCondition, type Transaction } from "@/server/platform/db/client";

/** The viewer, the organisations whose manager or treasurer they are now, and for an admin the community. */
export async function actingParties({ db, viewer }: { db: Transaction; viewer: Viewer }): Promise<PartyId[]> {
  const parties = (await partiesOf(db, viewer.memberId)).filter((party) => party !== ADMINS && party !== MODERATORS);
  return viewer.role === "admin" ? [...parties, ADMINS] : parties;
}

export type ActingContext = MemberContext & { party: PartyId };

/** Takes `actingFor`, the viewer by default, and gives it as `ctx.party` once the claim holds. Each transaction checks it again. */
export const actingProcedure = memberProcedure
  .input(z.object({ actingFor: partyIdSchema.optional() }))
  .use(async ({ ctx, input, next }) => {
    const own = person(ctx.viewer.memberId);
    const party = input.actingFor ?? own;
    async function requireClaim(db: Transaction) {
      if (party !== own && !(await actingParties({ ...ctx, db })).includes(party)) throw new AppError("forbidden");
    }
    await requireClaim(ctx.db);
    return next({ ctx: { party, db: onCondition(ctx.db, requireClaim) } });
  });
