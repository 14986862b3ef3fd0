import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useEffect } from "react";
import type { Keyrings } from "@/client/keyrings/keyrings";
import type { Subject } from "@/protocol/party";
import { useSession } from "../session/session";

/** A query on the member's keyrings that runs again whenever they change. */
export function useKeyringQuery<Data>(name: string, read: (keyrings: Keyrings) => Promise<Data>) {
  const { keyrings } = useSession();
  const queryClient = useQueryClient();
  useEffect(
    () => keyrings.subscribe(() => void queryClient.invalidateQueries({ queryKey: ["keyrings", name] })),
    [keyrings, name, queryClient],
  );
  return useQuery({ queryKey: ["keyrings", name], queryFn: () => read(keyrings) });
}

export function useReaders(subject: Subject) {
  return useKeyringQuery(`readers ${subject}`, (keyrings) => keyrings.readers(subject));
}
