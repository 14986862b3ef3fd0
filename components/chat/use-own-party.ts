import { type PartyId, person } from "@/protocol/party";
import { useSession } from "../session/session";

/** Whom the member is writing as: themselves, or the organisation that they are acting for. */
export function useOwnParty(): PartyId {
  return person(useSession().member.id);
}
