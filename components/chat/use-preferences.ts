import { useQuery } from "@tanstack/react-query";
import { useTRPC } from "../session/session";

/** `ChatPresence` keeps them fresh. */
export function usePreferences() {
  return useQuery(useTRPC().chat.preferences.queryOptions(undefined, { staleTime: Infinity }));
}
