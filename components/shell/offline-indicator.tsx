import { WifiOff } from "lucide-react";
import { useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import { useSession } from "../session/session";
import { useDebounced } from "../ui/use-debounced";

/** A shorter break mends itself before anyone needs to know. */
const graceMs = 1000;

function onNetworkChange(listener: () => void) {
  const listening = new AbortController();
  for (const event of ["online", "offline"]) addEventListener(event, listener, { signal: listening.signal });
  return () => listening.abort();
}

export function OfflineIndicator() {
  const t = useTranslations("shell");
  const { live } = useSession();
  const online = useSyncExternalStore(onNetworkChange, () => navigator.onLine);
  const status = useSyncExternalStore(live.onStatus, () => live.status);
  const cutOff = useDebounced(!online || status === "offline", graceMs);
  return (
    <div aria-live="polite" className="sticky top-0 z-10 print:hidden">
      {cutOff && (
        <p className="flex items-center justify-center gap-2 bg-warning-soft px-4 py-1.5 text-sm font-medium text-warning">
          <WifiOff aria-hidden className="size-4 shrink-0" />
          {t(online ? "reconnecting" : "offline")}
        </p>
      )}
    </div>
  );
}
