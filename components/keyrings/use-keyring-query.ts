import { useQuery, useQueryClient, type UseQueryOptions } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import type { Session } from "@/client/session";
import type { PartyId, Subject } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";

/** A query on the member's keyrings that runs again whenever they change. */
export function useKeyringQuery<Data>(options: UseQueryOptions<Data>) {
  const { keyrings } = useSession();
  const queryClient = useQueryClient();
  const refresh = useEffectEvent(() => void queryClient.invalidateQueries({ queryKey: options.queryKey, exact: true }));
  useEffect(() => keyrings.subscribe(() => refresh()), [keyrings]);
  return useQuery(options);
}

const readersQuery = defineQuery(({ keyrings }: Session, subject: Subject) => keyrings.readers(subject));

export function useReaders(subject: Subject) {
  return useKeyringQuery(readersQuery(useSession(), subject));
}

const readerQuery = defineQuery(({ keyrings }: Session, party: PartyId) => keyrings.reader(party));

export function useReader(party: PartyId) {
  return useKeyringQuery(readerQuery(useSession(), party));
}
