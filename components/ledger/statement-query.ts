import { useQueryClient } from "@tanstack/react-query";
import { readStatement, type StatementQuery } from "@/client/ledger/payments";
import type { Session } from "@/client/session";
import { definePagedQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { useActing } from "./use-acting";

/** Long enough for the screen to take a page that was fetched for it. Every payment makes it stale at once. */
const freshMs = 2000;

const pagesQuery = definePagedQuery(readStatement, { refreshedWith: "payments" });

export function statementQuery(session: Session, wanted: StatementQuery) {
  return { ...pagesQuery(session, wanted), staleTime: freshMs };
}

/** For a link to the statement: its first page is then fetched and opened while the screen's scripts load. */
export function usePrefetchStatement(): () => void {
  const session = useSession();
  const queryClient = useQueryClient();
  const { party, accountIdOf } = useActing();
  const wanted = { actingFor: party, accountId: accountIdOf(party) };
  return () => void queryClient.prefetchInfiniteQuery(statementQuery(session, wanted));
}
