import { type QueryKey, useQueryClient } from "@tanstack/react-query";
import { limits } from "@/protocol/limits";
import { useTRPC } from "../session/session";

/** The queries about money and organisations, which one change refreshes together. Pickers and payees' names are left out. */
export function useLedgerKeys(): QueryKey[] {
  const { accounts, organisations, payments, requests } = useTRPC();
  return [
    payments.pathKey(),
    requests.pathKey(),
    accounts.mine.pathKey(),
    accounts.list.pathKey(),
    organisations.mine.pathKey(),
    organisations.get.pathKey(),
    organisations.search.queryKey({ limit: limits.pageSize }),
  ];
}

export function useRefreshLedger(): () => Promise<void> {
  const queryClient = useQueryClient();
  const keys = useLedgerKeys();
  return async () => {
    await Promise.all(keys.map((queryKey) => queryClient.invalidateQueries({ queryKey })));
  };
}
