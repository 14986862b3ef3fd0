import { useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Button, type ButtonProps } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { SubmitButton } from "../ui/form";
import { useToast } from "../ui/toast";
import { useAccountChange } from "./account-queries";
import { AuthForm, type Entries } from "./auth-form";

type FormButtonProps = {
  label: string;
  variant?: ButtonProps["variant"];
  description?: string;
  submitLabel?: string;
  /** Said in a toast afterwards. */
  done?: string;
  /** Hides the button only: a form that is open stays, for the retry after a lost answer. */
  hidden?: boolean;
  onOpen?: () => void;
  onSubmit: (entries: Entries) => Promise<unknown>;
  children: ReactNode;
};

/** A button that opens a form for one change to the account. */
export function FormButton(props: FormButtonProps) {
  const { label, variant, description, submitLabel, done, hidden, onOpen, onSubmit, children } = props;
  const t = useTranslations("common");
  const toast = useToast();
  const change = useAccountChange();
  const [open, setOpen] = useState(false);
  const close = () => setOpen(false);

  function show() {
    onOpen?.();
    setOpen(true);
  }

  async function submit(entries: Entries) {
    await change(onSubmit(entries));
    close();
    if (done) toast(done);
  }

  return (
    <>
      {!hidden && (
        <Button variant={variant} onClick={show}>
          {label}
        </Button>
      )}
      <Dialog open={open} onClose={close} title={label} description={description}>
        <AuthForm onSubmit={submit}>
          {children}
          <SubmitButton secondary={<Button onClick={close}>{t("cancel")}</Button>}>{submitLabel ?? label}</SubmitButton>
        </AuthForm>
      </Dialog>
    </>
  );
}
