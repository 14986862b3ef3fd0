import { useEffect, useRef, useState } from "react";
import { wasCancelled } from "../files/save-stream";
import { useAction } from "../ui/use-action";

/** Work that reports progress, and that stops when cancelled or when the member leaves the page. */
export function useLongTask<Progress>(
  task: (signal: AbortSignal, onProgress: (progress: Progress) => void) => Promise<void>,
) {
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  const { run, pending, error } = useAction(async () => {
    running.current = new AbortController();
    setProgress(undefined);
    await task(running.current.signal, setProgress);
  });
  return {
    run,
    pending,
    progress,
    error: wasCancelled(error) ? undefined : error,
    cancel: () => running.current?.abort(),
  };
}
