import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import { isAppError } from "@/protocol/errors";

const retries = 2;

/** It holds opened content, so it lives in memory only. */
export function createQueryClient(onSignedOut?: () => void): QueryClient {
  function onError(error: unknown) {
    if (isAppError(error, "signed_out")) onSignedOut?.();
  }
  return new QueryClient({
    queryCache: new QueryCache({ onError }),
    mutationCache: new MutationCache({ onError }),
    // The browser's idea of "online" is wrong for a server on the same machine, and a paused call looks like a hang.
    defaultOptions: {
      queries: {
        networkMode: "always",
        refetchOnReconnect: true,
        retry: (failures, error) => failures < retries && isAppError(error, "offline", "unavailable"),
      },
      mutations: { networkMode: "always" },
    },
  });
}
