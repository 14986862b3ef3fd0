/**
 * A query that is one procedure call takes its options from `useTRPC`. Any other, such as one that opens sealed content,
 * is defined here once, at the top of a module, and gets its key from that:
 *
 *     const paymentQuery = defineQuery(readPayment, { refreshedWith: "payments" });
 *     useQuery(paymentQuery(session, id));
 *
 * The first argument is what the function works with, usually the session, and is no part of the key. The rest are.
 */
import { type InfiniteData, infiniteQueryOptions, type QueryKey, queryOptions } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "@/server/router";

type Options = {
  /** Invalidating this router's `pathKey()` then covers the query too. */
  refreshedWith?: keyof inferRouterOutputs<AppRouter>;
};

let defined = 0;

/**
 * tRPC's keys are a path and then an object. These have a number there, which is each definition's own, so no two kinds
 * of query can share an entry. The cache lives in memory, so the numbers need not last.
 */
function newKey({ refreshedWith }: Options): (args: unknown[]) => QueryKey {
  const number = ++defined;
  return (args) => [refreshedWith ? [refreshedWith] : [], number, ...args];
}

export function defineQuery<Context, Args extends unknown[], Data>(
  read: (context: Context, ...args: Args) => Promise<Data>,
  options: Options = {},
) {
  const keyOf = newKey(options);
  return (context: Context, ...args: Args) =>
    queryOptions({ queryKey: keyOf(args), queryFn: () => read(context, ...args) });
}

/** For `useInfiniteQuery`, where the function takes a `cursor` and gives a `nextCursor`. */
export function definePagedQuery<
  Context,
  Input extends { cursor?: unknown },
  Page extends { nextCursor?: Input["cursor"] | null },
>(read: (context: Context, input?: Input) => Promise<Page>, options: Options = {}) {
  const keyOf = newKey(options);
  return (context: Context, input: Input) =>
    infiniteQueryOptions<Page, Error, InfiniteData<Page>, QueryKey, Input["cursor"]>({
      queryKey: keyOf([input]),
      queryFn: ({ pageParam }) => read(context, { ...input, cursor: pageParam }),
      initialPageParam: input.cursor,
      getNextPageParam: (page) => page.nextCursor,
    });
}
