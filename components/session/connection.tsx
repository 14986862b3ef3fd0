import { QueryClientProvider } from "@tanstack/react-query";
import { createTRPCContext } from "@trpc/tanstack-react-query";
import { createContext, use, useState, type ReactNode } from "react";
import { createConnection, type Connection } from "@/client/connection";
import { browserStorage } from "@/client/device/storage";
import type { Session } from "@/client/session";
import type { AppRouter } from "@/server/router";
import { createQueryClient } from "./query-client";

export const { TRPCProvider, useTRPC } = createTRPCContext<AppRouter>();

type Tab = { connection: Connection; session?: Session; setSession: (session: Session) => void };

const TabContext = createContext<Tab | null>(null);

/** Stands above both the signed-out and the signed-in pages, so that a fresh session can pass from one to the other. */
export function ConnectionProvider({ children }: { children: ReactNode }) {
  const [connection] = useState(() =>
    createConnection({ baseUrl: location.origin, fetch: (...request) => fetch(...request), storage: browserStorage() }),
  );
  const [session, setSession] = useState<Session>();
  const [queryClient] = useState(() => createQueryClient());
  return (
    <TabContext value={{ connection, session, setSession }}>
      <QueryClientProvider client={queryClient}>
        <TRPCProvider trpcClient={connection.api} queryClient={queryClient}>
          {children}
        </TRPCProvider>
      </QueryClientProvider>
    </TabContext>
  );
}

export function useTab(): Tab {
  const tab = use(TabContext);
  if (!tab) throw new Error("ConnectionProvider is missing");
  return tab;
}

export function useConnection(): Connection {
  return useTab().connection;
}
