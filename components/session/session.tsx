import { createContext, use, useCallback } from "react";
import { resumeSession } from "@/client/auth/resume-session";
import type { Session } from "@/client/session";
import { useTab } from "./connection";
import { signInAgain } from "./navigation";

export { useTRPC } from "./connection";

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error("This component needs a signed-in page");
  return session;
}

/** Resumes the session from the server and the device, and rebuilds the screens on it. */
export function useRefreshSession(): () => Promise<void> {
  const { connection, session, setSession } = useTab();
  return useCallback(async () => {
    const resumed = await resumeSession(connection);
    if (!resumed) return signInAgain();
    setSession(resumed);
    session?.close();
  }, [connection, session, setSession]);
}
