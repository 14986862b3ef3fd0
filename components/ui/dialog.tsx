import clsx from "clsx";
import { X } from "lucide-react";
import { useId, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import { createPortal } from "react-dom";
import { useTranslations } from "use-intl";
import { Button, IconButton } from "./button";
import { EnclosingDialog } from "./enclosing-dialog";
import { Form, SubmitButton } from "./form";
import { HeadingLevel } from "./heading";
import { Notice } from "./notice";
import { useBackToClose } from "./use-back-to-close";
import { useUnsavedText } from "./use-unsaved-text";

type DialogProps = {
  open: boolean;
  onClose: () => void;
  title: string;
  description?: ReactNode;
  wide?: boolean;
  children: ReactNode;
};

/**
 * A sheet on a phone and a box on a desktop. Its children exist only while it is open, so each opening starts afresh.
 * Escape, Back and its cross close it, but not while an action in it runs, and not over unsaved writing without asking.
 */
export function Dialog({ open, ...props }: DialogProps) {
  return open ? createPortal(<OpenDialog {...props} />, document.body) : null;
}

function DiscardQuestion({ onKeep, onDiscard }: { onKeep: () => void; onDiscard: () => void }) {
  const t = useTranslations("common.unsaved");
  const answers = (
    <>
      <Button size="sm" variant="primary" autoFocus onClick={onKeep}>
        {t("keep")}
      </Button>
      <Button size="sm" variant="danger" onClick={onDiscard}>
        {t("discard")}
      </Button>
    </>
  );
  return <Notice tone="warning" title={t("question")} action={answers} />;
}

function OpenDialog({ onClose, title, description, wide, children }: Omit<DialogProps, "open">) {
  const t = useTranslations("common");
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);

  const unsaved = useUnsavedText();
  const [holds, setHolds] = useState(0);
  const [asking, setAsking] = useState(false);

  function hold() {
    setAsking(false);
    setHolds((count) => count + 1);
    return () => setHolds((count) => count - 1);
  }

  function dismiss(): boolean {
    if (holds > 0) return false;
    const closes = !unsaved.find();
    if (closes) onClose();
    setAsking(!closes);
    return closes;
  }

  function keepWriting() {
    setAsking(false);
    unsaved.find()?.focus();
  }

  useBackToClose(dismiss);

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
      onFocus={unsaved.onFocus}
      onCancel={(event) => {
        if (event.target !== event.currentTarget || !event.cancelable) return;
        event.preventDefault();
        dismiss();
      }}
      // A second Escape in a row closes a dialog whatever the page says.
      onClose={({ target, currentTarget }) => {
        if (target === currentTarget && !currentTarget.open && !dismiss()) currentTarget.showModal();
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
          <IconButton label={t("close")} icon={X} size="sm" disabled={holds > 0} onClick={dismiss} />
        </div>
        {asking && <DiscardQuestion onKeep={keepWriting} onDiscard={onClose} />}
        {description && <div className="-mt-2 text-muted">{description}</div>}
        <EnclosingDialog value={{ hold, markSaved: unsaved.markSaved }}>
          <HeadingLevel value={3}>{children}</HeadingLevel>
        </EnclosingDialog>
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
