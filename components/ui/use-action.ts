import { use, useRef, useState } from "react";
import { EnclosingDialog } from "./enclosing-dialog";
import { useToast } from "./toast";
import { useErrorText } from "./use-error-text";

type Action<Args extends unknown[]> = (...args: Args) => unknown;

/**
 * Runs one thing at a time, and keeps what it threw. `run` never rejects. The dialog around it stays open meanwhile, unless
 * closing really stops the work.
 */
export function useAction<Args extends unknown[]>(
  action: Action<Args>,
  onError?: (error: unknown) => void,
  { stopsOnClose = false } = {},
) {
  const { hold } = use(EnclosingDialog);
  const [state, setState] = useState<{ pending: boolean; error?: unknown }>({ pending: false });
  // State would lag behind a second tap in the same frame.
  const running = useRef(false);

  async function run(...args: Args): Promise<void> {
    if (running.current) return;
    running.current = true;
    const release = stopsOnClose ? undefined : hold?.();
    setState({ pending: true });
    try {
      await action(...args);
      setState({ pending: false });
    } catch (error) {
      setState({ pending: false, error });
      onError?.(error);
    } finally {
      running.current = false;
      release?.();
    }
  }

  return { pending: state.pending, error: state.error, run };
}

export function useErrorToast(): (error: unknown) => void {
  const toast = useToast();
  const errorText = useErrorText();
  return (error) => toast(errorText(error), { tone: "danger" });
}

export function useToastedAction<Args extends unknown[]>(action: Action<Args>) {
  return useAction(action, useErrorToast());
}
