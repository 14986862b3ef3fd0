import { useEffect, useRef, useState } from "react";
import { useAction } from "./use-action";

/** Work that reports progress, and that stops, with no error, when cancelled or when the member leaves the page. */
export function useLongTask<Progress, Args extends unknown[] = []>(
  task: (signal: AbortSignal, onProgress: (progress: Progress) => void, ...args: Args) => Promise<void>,
  onError?: (error: unknown) => void,
) {
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  const action = useAction(
    async (...args: Args) => {
      running.current = new AbortController();
      const { signal } = running.current;
      setProgress(undefined);
      try {
        await task(signal, setProgress, ...args);
      } catch (error) {
        if (!signal.aborted && !wasCancelled(error)) throw error;
      }
    },
    onError,
    { stopsOnClose: true },
  );
  return { ...action, progress, cancel: () => running.current?.abort() };
}

/** Whether this came from an aborted signal, or from closing the browser's own dialog. */
export const wasCancelled = (error: unknown) => error instanceof DOMException && error.name === "AbortError";
