import { useQuery, useQueryClient } from "@tanstack/react-query";
import { custodyOf, isKeyUnaccountedFor } from "@/client/vault/custody";
import { useSession, useTRPC } from "../session/session";

const custodyKey = ["auth", "custody"];

export function useAccount() {
  return useQuery(useTRPC().auth.account.queryOptions());
}

export type Account = NonNullable<ReturnType<typeof useAccount>["data"]>;

export function useCustody({ enabled = true } = {}) {
  const session = useSession();
  return useQuery({ queryKey: custodyKey, queryFn: () => custodyOf(session), enabled });
}

export function useKeyUnaccountedFor() {
  const session = useSession();
  return useQuery({ queryKey: [...custodyKey, "unaccounted"], queryFn: () => isKeyUnaccountedFor(session) }).data;
}

/** Runs a change, then reads the account again even if it failed: a reply that was lost may have been a yes. */
export function useAccountChange() {
  const queryClient = useQueryClient();
  const trpc = useTRPC();
  return <Result>(change: Promise<Result>) =>
    change.finally(() => {
      for (const queryKey of [trpc.auth.pathKey(), custodyKey]) void queryClient.invalidateQueries({ queryKey });
    });
}
