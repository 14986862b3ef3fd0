import { QueryClientProvider } from "@tanstack/react-query";
import { createTRPCContext } from "@trpc/tanstack-react-query";
import { useRouter } from "next/navigation";
import { createContext, use, useCallback, useState, type ReactNode } from "react";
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

/** Only a path on this site is followed, since `?next=` can be written by anyone. */
function localPath(path: string): string {
  const url = URL.canParse(path, location.origin) ? new URL(path, location.origin) : undefined;
  if (url?.origin !== location.origin || url.pathname.startsWith("//")) return "/chat";
  // A redirect to sign in carries the fragment along, and a pay link keeps its description there.
  return (
    url.pathname + url.search + (url.hash || (new URLSearchParams(location.search).has("next") ? location.hash : ""))
  );
}

/** Hands a fresh session to the signed-in pages, and goes there. */
export function useEnterSession() {
  const { session: earlier, setSession } = useTab();
  const router = useRouter();
  return useCallback(
    (session: Session, path?: string | null) => {
      if (earlier !== session) earlier?.close();
      setSession(session);
      router.replace(localPath(path ?? "/chat"));
    },
    [earlier, setSession, router],
  );
}

let leaving = false;

/** A full page load, so that no key or opened text stays in memory. The first call decides where to. */
function leaveSession(path = "/sign-in"): void {
  if (leaving) return;
  leaving = true;
  location.replace(path);
}

/** Leaves once `end` has ended the session. Until then the news that it has ended does not send the tab elsewhere. */
export async function leaveAfter(end: () => Promise<unknown>): Promise<void> {
  leaving = true;
  try {
    await end();
  } finally {
    leaving = false;
  }
  leaveSession();
}

/** For a session that ended elsewhere: signing in again leads back to this page. */
export function signInAgain(): void {
  leaveSession(`/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}${location.hash}`);
}
