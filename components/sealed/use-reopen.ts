import { type QueryKey, useQueryClient } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import { useSession } from "../session/session";

/** Whether opened fields lie anywhere in a query's data that new keys or an accepted reset could change. */
function awaitsKeys(data: unknown): boolean {
  if (typeof data !== "object" || data === null) return false;
  if ("ok" in data && "reason" in data) return true;
  if ("ok" in data && "unconfirmed" in data) return data.unconfirmed === true;
  return Object.values(data).some(awaitsKeys);
}

/** Runs the queries under some query keys again when keyrings change, if they hold a field that did not open. */
export function useReopen(...keys: QueryKey[]): void {
  const { keyrings } = useSession();
  const queryClient = useQueryClient();
  const reopen = useEffectEvent(() => {
    for (const queryKey of keys) {
      void queryClient.invalidateQueries({ queryKey, predicate: (query) => awaitsKeys(query.state.data) });
    }
  });
  useEffect(() => keyrings.subscribe(() => reopen()), [keyrings]);
}
