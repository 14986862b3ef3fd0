import { useQuery } from "@tanstack/react-query";
import { useSyncExternalStore } from "react";
import { useTRPC } from "../session/connection";

/** The community's name, and how it lets people in. */
export function useDoor() {
  return useQuery(useTRPC().auth.door.queryOptions());
}

function onHashChange(listener: () => void) {
  window.addEventListener("hashchange", listener);
  return () => window.removeEventListener("hashchange", listener);
}

/** What follows "#" in a set-up, invitation or reset link. */
export function useLinkToken(): string {
  return useSyncExternalStore(onHashChange, () => location.hash.slice(1));
}

/** Asks once only: a link that this page has just used would come back as invalid. */
export function useLinkQuery<Data>(kind: string, token: string, ask: () => Promise<Data>) {
  return useQuery({ queryKey: ["auth", kind, token], queryFn: ask, staleTime: Infinity, gcTime: 0 });
}
