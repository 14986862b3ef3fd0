import { useQuery } from "@tanstack/react-query";
import { useTRPC } from "../session/connection";

/** The community's name, and how it lets people in. */
export function useDoor() {
  return useQuery(useTRPC().auth.door.queryOptions());
}

/** A link that this page has just used would come back as invalid. */
export const askOnce = { staleTime: Infinity, gcTime: 0 };
