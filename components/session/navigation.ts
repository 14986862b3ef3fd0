/** Going into the signed-in pages, and out of them. */
import { useRouter } from "next/navigation";
import { useCallback } from "react";
import { Unanswered } from "@/client/auth/last-step";
import type { Session } from "@/client/session";
import { useTab } from "./connection";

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
/** Where the tab goes if a step that got no answer turns out to have ended the session. */
let expectedPath: string | undefined;

/** A full page load, so that no key or opened text stays in memory. The first call decides where to. */
function leaveSession(path: string): void {
  if (leaving) return;
  leaving = true;
  location.replace(path);
}

/** Leaves once `end` has ended the session. Until then the news that it has ended does not send the tab elsewhere. */
export async function leaveAfter(end: () => Promise<unknown>, path = "/sign-in"): Promise<void> {
  leaving = true;
  try {
    await end();
  } catch (error) {
    if (error instanceof Unanswered) expectedPath = path;
    throw error;
  } finally {
    leaving = false;
  }
  leaveSession(path);
}

/** For a session that ended elsewhere: signing in again leads back to this page. */
export function signInAgain(): void {
  leaveSession(
    expectedPath ?? `/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}${location.hash}`,
  );
}
