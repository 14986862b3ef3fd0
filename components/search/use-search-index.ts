import { useEffect, useMemo } from "react";
import { createLiveIndex } from "@/client/search/live-index";
import { useSession } from "../session/session";
import { useWatched } from "../ui/use-watched";

/** Built afresh for each visit, and dropped on leaving. */
export function useSearchIndex() {
  const session = useSession();
  const index = useMemo(() => createLiveIndex(session), [session]);
  useEffect(() => index.start(), [index]);
  return { ...useWatched(index), retry: index.refresh };
}
