import { type PartyId, person, team } from "@/protocol/party";
import { useActing } from "../ledger/use-acting";
import { useSession } from "../session/session";

/** Whom the member is writing as: themselves, or the organisation that they are acting for. */
export function useOwnParty(): PartyId {
  const { member } = useSession();
  const { organisationId } = useActing();
  return organisationId ? team(organisationId) : person(member.id);
}
