import { createTRPCOptionsProxy } from "@trpc/tanstack-react-query";
import { expect, test } from "vitest";
import { connect } from "@/client/node-connection";
import type { AppRouter } from "@/server/router";
import { definePagedQuery, defineQuery } from "./define-query";
import { createQueryClient } from "./query-client";

function emptyCache() {
  const queryClient = createQueryClient();
  const { api } = connect("http://unused.test", () => Promise.reject(new Error("No request is expected")));
  return { queryClient, trpc: createTRPCOptionsProxy<AppRouter>({ client: api, queryClient }) };
}

const echo = (context: string, id: string) => Promise.resolve(`${context} ${id}`);

test("an entry belongs to one definition and its arguments, whatever the context", async () => {
  const { queryClient } = emptyCache();
  const [first, second] = [defineQuery(echo), defineQuery(echo)];
  await queryClient.fetchQuery(first("kept", "a"));
  const found = [first("other", "a"), first("kept", "b"), second("kept", "a")];
  expect(found.map(({ queryKey }) => queryClient.getQueryData(queryKey))).toEqual(["kept a", undefined, undefined]);
});

test("a query is refreshed with its router, and not with one procedure or another router", async () => {
  const { queryClient, trpc } = emptyCache();
  const queries = [defineQuery(echo, { refreshedWith: "board" })("", "a"), defineQuery(echo)("", "a")];
  for (const query of queries) await queryClient.fetchQuery(query);
  const stale = () => queries.map(({ queryKey }) => queryClient.getQueryState(queryKey)?.isInvalidated);

  await queryClient.invalidateQueries(trpc.board.getPrivate.pathFilter());
  await queryClient.invalidateQueries(trpc.files.pathFilter());
  expect(stale()).toEqual([false, false]);
  await queryClient.invalidateQueries(trpc.board.pathFilter());
  expect(stale()).toEqual([true, false]);
});

test("a paged query follows the cursor to the last page", async () => {
  const { queryClient } = emptyCache();
  const pagesQuery = definePagedQuery((last: number, { cursor = 0 }: { cursor?: number } = {}) =>
    Promise.resolve({ cursor, nextCursor: cursor < last ? cursor + 1 : null }),
  );
  const { pages } = await queryClient.fetchInfiniteQuery({
    ...pagesQuery(2, {}),
    pages: 9,
  });
  expect(pages.map(({ cursor }) => cursor)).toEqual([0, 1, 2]);
});
