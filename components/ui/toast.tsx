import { CircleAlert, CircleCheck, X } from "lucide-react";
import { createContext, use, useCallback, useEffect, useRef, useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { IconButton, LinkButton } from "./button";

type ToastOptions = { tone?: "danger"; href?: string };
type Toast = ToastOptions & { text: string };

const shownMs = 6000;
const mostToasts = 3;

const ToastContext = createContext<(text: string, options?: ToastOptions) => void>(() => {});

export function useToast() {
  return use(ToastContext);
}

export function ToastProvider({ children }: { children: ReactNode }) {
  const [toasts, setToasts] = useState<Toast[]>([]);
  const region = useRef<HTMLDivElement>(null);
  const dismiss = useCallback((toast: Toast) => setToasts((all) => all.filter((other) => other !== toast)), []);
  const show = useCallback((text: string, options?: ToastOptions) => {
    // Showing it anew lifts the region above any dialog that has opened since.
    region.current?.togglePopover(false);
    region.current?.togglePopover(true);
    setToasts((all) => [...all.filter((other) => other.text !== text), { text, ...options }].slice(-mostToasts));
  }, []);

  return (
    <ToastContext value={show}>
      {children}
      <div
        ref={region}
        popover="manual"
        aria-live="polite"
        className="pointer-events-none inset-x-0 top-2 bottom-auto mx-auto flex w-full max-w-md flex-col gap-2 overflow-visible bg-transparent px-3 print:hidden"
      >
        {toasts.map((toast) => (
          <ToastCard key={toast.text} toast={toast} dismiss={dismiss} />
        ))}
      </div>
    </ToastContext>
  );
}

function ToastCard({ toast, dismiss }: { toast: Toast; dismiss: (toast: Toast) => void }) {
  const t = useTranslations("common");
  const failed = toast.tone === "danger";

  // A failure stays until it has been read.
  useEffect(() => {
    if (failed) return;
    const timer = setTimeout(() => dismiss(toast), shownMs);
    return () => clearTimeout(timer);
  }, [toast, failed, dismiss]);

  return (
    <div
      role={failed ? "alert" : undefined}
      className="pointer-events-auto flex items-center gap-3 rounded-card border bg-surface py-2 ps-4 pe-2 text-ink shadow-float"
    >
      {failed ? (
        <CircleAlert aria-hidden className="size-5 shrink-0 text-danger" />
      ) : (
        <CircleCheck aria-hidden className="size-5 shrink-0 text-accent" />
      )}
      <p className="min-w-0 flex-1">{toast.text}</p>
      {toast.href && (
        <LinkButton href={toast.href} size="sm" onClick={() => dismiss(toast)}>
          {t("open")}
        </LinkButton>
      )}
      <IconButton label={t("dismiss")} icon={X} size="sm" onClick={() => dismiss(toast)} />
    </div>
  );
}
