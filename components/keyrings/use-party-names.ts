import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { partyNames } from "@/client/keyrings/party-names";
import { ADMINS, MODERATORS, type PartyId } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";

const NAMES_FRESH_MS = 60_000;

const namesQuery = defineQuery(partyNames);

export const NAME_LOADING = "…";

/** Names are the server's word. */
export function usePartyNames(parties: PartyId[]): (party: PartyId) => string {
  const t = useTranslations("keys.parties");
  const session = useSession();
  const wanted = [...new Set(parties)].sort();
  const { data } = useQuery({
    ...namesQuery(session, wanted),
    staleTime: NAMES_FRESH_MS,
    placeholderData: (previous) => previous,
  });
  return (party) => {
    if (party === ADMINS) return t("admins");
    if (party === MODERATORS) return t("moderators");
    return data?.has(party) ? (data.get(party) ?? t("former")) : NAME_LOADING;
  };
}
