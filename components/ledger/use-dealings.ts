import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { type Dealing, readDealings } from "@/client/ledger/dealings";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";

const dealingsQuery = defineQuery(readDealings, { refreshedWith: "payments" });

const none: Dealing[] = [];

/** For a direct chat's timeline. Without another party there are none. */
export function useDealings(ownParty: PartyId, otherParty: PartyId | null | undefined) {
  const session = useSession();
  const [limit, setLimit] = useState<number>(limits.pageSize);
  const pair = `${ownParty} ${otherParty ?? ownParty}`;
  const { data } = useQuery({
    ...dealingsQuery(session, ownParty, otherParty ?? ownParty, limit),
    meta: { pair },
    enabled: !!otherParty && otherParty !== ownParty,
    placeholderData: (previous, query) => (query?.meta?.pair === pair ? previous : undefined),
  });
  return {
    items: data?.items ?? none,
    hasMore: !!data?.hasMore && limit < limits.largestPageSize,
    loadMore: () => setLimit(Math.min(limit * 2, limits.largestPageSize)),
  };
}
