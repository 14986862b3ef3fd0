import { sql } from "kysely";
import * as z from "zod";
import { AppError } from "@/protocol/errors";
import { ADMINS, MODERATORS, type PartyId, partyIdSchema, person, toPartyId } from "@/protocol/party";
import { memberProcedure } from "@/server/core/access/procedures";
import type { MemberContext, Viewer } from "@/server/core/context/context";
import { heldParties } from "@/server/core/keyrings/parties";
import { hasRole } from "@/server/core/members/roles";
import { onCondition, type Transaction } from "@/server/platform/db/client";
import { rowsOf } from "@/server/platform/db/typed";

/** The member, the organisations whose manager or treasurer they are now, and for an admin the community. */
export const partiesActedFor = (memberId: string) => sql<{ party: string }>`(
  SELECT party FROM ${heldParties(memberId)} held WHERE party NOT IN (${sql.lit(ADMINS)}, ${sql.lit(MODERATORS)})
  UNION ALL SELECT ${sql.lit(ADMINS)} WHERE ${hasRole(memberId, "admin")})`;

export async function actingParties({ db, viewer }: { db: Transaction; viewer: Viewer }): Promise<PartyId[]> {
  return (await rowsOf(db, partiesActedFor(viewer.memberId))).map(({ party }) => toPartyId(party));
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
