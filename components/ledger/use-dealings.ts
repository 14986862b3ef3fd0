import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { type Dealing, readDealings } from "@/client/ledger/dealings";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { useSession } from "../session/session";
import { ledgerKey } from "./ledger-keys";

const none: Dealing[] = [];

/** For a direct chat's timeline. Without another party there are none. */
export function useDealings(ownParty: PartyId, otherParty: PartyId | null | undefined) {
  const session = useSession();
  const [limit, setLimit] = useState<number>(limits.pageSize);
  const pair = `${ownParty} ${otherParty ?? ownParty}`;
  const { data } = useQuery({
    queryKey: [...ledgerKey, "dealings", pair, limit],
    queryFn: () => readDealings(session, ownParty, otherParty ?? ownParty, limit),
    enabled: !!otherParty && otherParty !== ownParty,
    placeholderData: (previous, query) => (query?.queryKey.includes(pair) ? previous : undefined),
  });
  return {
    items: data?.items ?? none,
    hasMore: !!data?.hasMore && limit < limits.largestPageSize,
    loadMore: () => setLimit(Math.min(limit * 2, limits.largestPageSize)),
  };
}
