/** Components whose code stays out of a page's first download. A failed download leaves the page whole and can be tried again. */
import { useEffect, useState, type ComponentType, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { AppError } from "@/protocol/errors";
import { Dialog } from "./dialog";
import { ErrorState } from "./query-state";

type Load<Props> = () => Promise<ComponentType<Props>>;

/** Leaves the connection to what the page needs first. */
const fetchAheadAfterMs = 2000;

/** Fetches code before its first use, so that it is there when the network is not. */
function fetchAhead(load: () => Promise<unknown>): void {
  if (typeof window === "undefined") return;
  function attempt() {
    // The benchmark of a first visit counts up to this mark.
    performance.mark("fetch-ahead");
    load().catch(() => addEventListener("online", attempt, { once: true }));
  }
  setTimeout(attempt, fetchAheadAfterMs);
}

function withFailure<Props extends object>(
  load: Load<Props>,
  frame: (failure: ReactNode, props: Props) => ReactNode,
  ahead = true,
) {
  let loaded: { Component: ComponentType<Props> } | undefined;
  const loadOnce = async () => (loaded ??= { Component: await load() });
  if (ahead) fetchAhead(loadOnce);

  return function Lazy(props: Props) {
    const [state, setState] = useState<typeof loaded | "failed">(loaded);
    useEffect(() => {
      const retry = () => setState(undefined);
      if (state === undefined) loadOnce().then(setState, () => setState("failed"));
      if (state === "failed") addEventListener("online", retry);
      return () => removeEventListener("online", retry);
    }, [state]);
    if (state !== "failed") return state && <state.Component {...props} />;
    return frame(<ErrorState error={new AppError("script_failed")} onRetry={() => setState(undefined)} />, props);
  };
}

/** @param ahead False for what is large, and of no use without the network. */
export function lazyPart<Props extends object>(load: Load<Props>, { ahead = true } = {}) {
  return withFailure(load, (failure) => failure, ahead);
}

function FailedDialog({ onClose, children }: { onClose: () => void; children: ReactNode }) {
  const t = useTranslations("common");
  return (
    <Dialog open onClose={onClose} title={t("notLoaded")}>
      {children}
    </Dialog>
  );
}

/** For a dialog that is rendered only while it is open. */
export function lazyDialog<Props extends { onClose: () => void }>(load: Load<Props>) {
  return withFailure(load, (failure, { onClose }) => <FailedDialog onClose={onClose}>{failure}</FailedDialog>);
}
