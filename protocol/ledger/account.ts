import { ADMINS, idOfParty, type PartyId } from "../party";

/** The community's own account: the admins run it, and it has no limits. */
export const COMMUNITY_ACCOUNT_ID = "00000000-0000-4000-8000-000000000000";

/** An account and its owner. Both are bound into what is sealed about it. */
export type AccountRef = { id: string; party: PartyId };

const communityAccount: AccountRef = { id: COMMUNITY_ACCOUNT_ID, party: ADMINS };

/** A member's only account and an organisation's first have their owner's id, so nobody need look them up. */
export function mainAccountOf(party: PartyId): AccountRef {
  return party === ADMINS ? communityAccount : { id: idOfParty(party), party };
}
