import { useQueryClient } from "@tanstack/react-query";

/** Every query about money or organisations starts with this, so that one change refreshes them all. */
export const ledgerKey = ["ledger"] as const;

export function useRefreshLedger(): () => Promise<void> {
  const queryClient = useQueryClient();
  return () => queryClient.invalidateQueries({ queryKey: ledgerKey });
}
