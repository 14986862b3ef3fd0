import { useQuery } from "@tanstack/react-query";
import { useTRPC } from "../session/connection";

/** The community's name, and how it lets people in. */
export function useDoor() {
  return useQuery(useTRPC().auth.door.queryOptions());
}

/** Asks once only: a link that this page has just used would come back as invalid. */
export function useLinkQuery<Data>(kind: string, token: string, ask: () => Promise<Data>) {
  return useQuery({ queryKey: ["auth", kind, token], queryFn: ask, staleTime: Infinity, gcTime: 0 });
}
