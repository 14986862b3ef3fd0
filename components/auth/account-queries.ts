import { useQuery, useQueryClient } from "@tanstack/react-query";
import { custodyOf, isKeyUnaccountedFor } from "@/client/vault/custody";
import { defineQuery } from "../session/define-query";
import { useSession, useTRPC } from "../session/session";

const custodyQuery = defineQuery(custodyOf, { refreshedWith: "auth" });
const unaccountedQuery = defineQuery(isKeyUnaccountedFor, { refreshedWith: "auth" });

export function useAccount() {
  return useQuery(useTRPC().auth.account.queryOptions());
}

export type Account = NonNullable<ReturnType<typeof useAccount>["data"]>;

export function useCustody({ enabled = true } = {}) {
  const session = useSession();
  return useQuery({ ...custodyQuery(session), enabled });
}

export function useKeyUnaccountedFor() {
  const session = useSession();
  return useQuery(unaccountedQuery(session)).data;
}

/** Runs a change, then reads the account again even if it failed: a reply that was lost may have been a yes. */
export function useAccountChange() {
  const queryClient = useQueryClient();
  const trpc = useTRPC();
  return <Result>(change: Promise<Result>) =>
    change.finally(() => void queryClient.invalidateQueries(trpc.auth.pathFilter()));
}
