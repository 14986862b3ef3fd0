import clsx from "clsx";
import { X } from "lucide-react";
import { useId, useLayoutEffect, useRef, type ReactNode } from "react";
import { createPortal } from "react-dom";
import { useTranslations } from "use-intl";
import { Button, IconButton } from "./button";
import { Form, SubmitButton } from "./form";
import { HeadingLevel } from "./heading";

type DialogProps = {
  open: boolean;
  onClose: () => void;
  title: string;
  description?: ReactNode;
  wide?: boolean;
  children: ReactNode;
};

/** A sheet on a phone and a box on a desktop. Its children exist only while it is open, so each opening starts afresh. */
export function Dialog({ open, ...props }: DialogProps) {
  return open ? createPortal(<OpenDialog {...props} />, document.body) : null;
}

function OpenDialog({ onClose, title, description, wide, children }: Omit<DialogProps, "open">) {
  const t = useTranslations("common");
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);

  // The browser traps the focus while a modal dialog shows, and hands it back on `close`.
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>("input:not([type=radio],[type=checkbox],[readonly]), textarea")?.focus();
    return () => dialog?.close();
  }, []);

  return (
    <dialog
      ref={ref}
      aria-labelledby={id}
      onClose={(event) => {
        if (event.target === event.currentTarget && !event.currentTarget.open) onClose();
      }}
      className={clsx(
        "mx-auto mt-auto max-h-[92dvh] w-full max-w-none rounded-t-card border bg-surface p-5 text-ink shadow-float backdrop:bg-black/50 sm:my-auto sm:rounded-card sm:p-6",
        wide ? "sm:max-w-2xl" : "sm:max-w-lg",
      )}
    >
      <div className="flex flex-col gap-4">
        <div className="flex items-start justify-between gap-3">
          <h2 id={id} className="min-w-0 pt-1 text-xl font-semibold">
            {title}
          </h2>
          <IconButton label={t("close")} icon={X} size="sm" onClick={onClose} />
        </div>
        {description && <div className="-mt-2 text-muted">{description}</div>}
        <HeadingLevel value={3}>{children}</HeadingLevel>
      </div>
    </dialog>
  );
}

type ConfirmDialogProps = DialogProps & { confirmLabel: string; danger?: boolean; onConfirm: () => unknown };

/** Closes once `onConfirm` succeeds, and stays open with the error if it throws. */
export function ConfirmDialog({ confirmLabel, danger, onConfirm, children, ...props }: ConfirmDialogProps) {
  const t = useTranslations("common");
  async function confirm() {
    await onConfirm();
    props.onClose();
  }
  return (
    <Dialog {...props}>
      <Form onSubmit={confirm}>
        <div className="flex flex-col gap-3">{children}</div>
        <SubmitButton
          variant={danger ? "danger" : "primary"}
          secondary={<Button onClick={props.onClose}>{t("cancel")}</Button>}
        >
          {confirmLabel}
        </SubmitButton>
      </Form>
    </Dialog>
  );
}
