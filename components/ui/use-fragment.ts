import { useSyncExternalStore } from "react";

function onHashChange(listener: () => void) {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

/** What follows "#" in the address, where a link keeps what no server may see. */
export function useFragment(): string {
  return useSyncExternalStore(onHashChange, () => location.hash.slice(1));
}
