import { useEffect, useState } from "react";
import { buildIndex, emptyIndex } from "@/client/search/search-index";
import { useSession } from "../session/session";

/** Built afresh for each visit, so that it holds nothing that has been deleted or has expired, and is dropped on leaving. */
export function useSearchIndex() {
  const session = useSession();
  const [index, setIndex] = useState(emptyIndex);
  const [outcome, setOutcome] = useState<{ error?: unknown }>();
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    const left = new AbortController();
    buildIndex(session, setIndex, left.signal).then(
      () => setOutcome({}),
      (error: unknown) => left.signal.aborted || setOutcome({ error }),
    );
    return () => left.abort();
  }, [session, attempt]);

  function retry() {
    setOutcome(undefined);
    setAttempt(attempt + 1);
  }
  return { index, reading: !outcome, error: outcome?.error, retry };
}
