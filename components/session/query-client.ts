import {
  type InvalidateOptions,
  type InvalidateQueryFilters,
  MutationCache,
  QueryCache,
  QueryClient,
} from "@tanstack/react-query";
import { isAppError } from "@/protocol/errors";

const retries = 2;

/** The library does not restart a query's first load, whose answer may be older than the news that invalidates it. */
class CatchingUpClient extends QueryClient {
  override async invalidateQueries(filters: InvalidateQueryFilters = {}, options?: InvalidateOptions) {
    const firstLoads = this.getQueryCache().findAll({
      ...filters,
      fetchStatus: "fetching",
      predicate: (query) => query.state.data === undefined,
    });
    const repeats = firstLoads.map(async (query) => {
      await query.promise?.catch(() => undefined);
      const same = { ...filters, queryKey: query.queryKey, exact: true };
      // One repeat serves all the news that came during the load.
      if (query.state.data !== undefined) await super.invalidateQueries(same, { ...options, cancelRefetch: false });
    });
    await Promise.all([super.invalidateQueries(filters, options), ...repeats]);
  }
}

/** It holds opened content, so it lives in memory only. */
export function createQueryClient(onSignedOut?: () => void): QueryClient {
  function onError(error: unknown) {
    if (isAppError(error, "signed_out")) onSignedOut?.();
  }
  return new CatchingUpClient({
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
