import * as z from "zod";
import { AppError } from "@/protocol/errors";
import { ADMINS, MODERATORS, type PartyId, partyIdSchema, person } from "@/protocol/party";
import type { MemberContext } from "../context";
import { partiesOf } from "../keyrings/parties";
import { memberProcedure } from "../trpc";

/** The viewer, the organisations whose manager or treasurer they are now, and for an admin the community. */
export async function actingParties({ db, viewer }: MemberContext): Promise<PartyId[]> {
  const parties = (await partiesOf(db, viewer.memberId)).filter((party) => party !== ADMINS && party !== MODERATORS);
  return viewer.role === "admin" ? [...parties, ADMINS] : parties;
}

export type ActingContext = MemberContext & { party: PartyId };

/** Takes `actingFor`, the viewer by default, and gives it as `ctx.party` once the claim holds. */
export const actingProcedure = memberProcedure
  .input(z.object({ actingFor: partyIdSchema.optional() }))
  .use(async ({ ctx, input, next }) => {
    const own = person(ctx.viewer.memberId);
    const party = input.actingFor ?? own;
    if (party !== own && !(await actingParties(ctx)).includes(party)) throw new AppError("forbidden");
    return next({ ctx: { party } });
  });
