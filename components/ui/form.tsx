import clsx from "clsx";
import { createContext, use, useEffect, useRef, useState, type ComponentProps, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { errorStatuses, isAppError } from "@/protocol/errors";
import { Actions, Button, type ButtonProps } from "./button";
import { EnclosingDialog } from "./enclosing-dialog";
import { findSlips, FormProblem, FormSlips } from "./form-problem";
import { ErrorState } from "./query-state";
import { useAction } from "./use-action";

type FormState = {
  pending: boolean;
  error?: unknown;
  /** The names of the fields that have changed since that error came. */
  changed?: string[];
  onFieldChange?: (name: string) => void;
};

const FormContext = createContext<FormState>({ pending: false });

type FormProps = Omit<ComponentProps<"form">, "onSubmit" | "onChange" | "ref"> & {
  onSubmit: (data: FormData) => unknown;
};

/** What `onSubmit` throws is shown at its field or above the `SubmitButton`, and what was typed stays. */
export function Form({ onSubmit, className, children, ...props }: FormProps) {
  const { markSaved } = use(EnclosingDialog);
  const { run, pending, error } = useAction(async (data: FormData, slips?: FormSlips) => {
    if (slips) throw slips;
    await onSubmit(data);
    markSaved?.();
  });
  const form = useRef<HTMLFormElement>(null);
  const [changes, setChanges] = useState<{ since: unknown; names: string[] }>();
  const changed = changes && changes.since === error ? changes.names : [];

  function onFieldChange(name: string | null) {
    if (error !== undefined && name && !changed.includes(name)) setChanges({ since: error, names: [...changed, name] });
  }

  useEffect(() => {
    if (!error) return;
    const field = form.current?.querySelector<HTMLElement>("[aria-invalid=true]");
    // In the middle, since a phone's tab bar covers the bottom of the page.
    if (field) field.focus();
    else form.current?.querySelector("[type=submit]")?.scrollIntoView({ block: "center" });
  }, [error]);

  return (
    <form
      ref={form}
      noValidate
      className={clsx("flex flex-col gap-5", className)}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        const slips = findSlips(event.currentTarget);
        if (slips || event.currentTarget.reportValidity()) void run(new FormData(event.currentTarget), slips);
      }}
      onChange={({ target }) => target instanceof Element && onFieldChange(target.getAttribute("name"))}
      {...props}
    >
      <FormContext value={{ pending, error, changed, onFieldChange }}>{children}</FormContext>
    </form>
  );
}

/** A refusal of what was entered, such as a wrong password, needs no reference for an admin. */
const isMendable = (error: unknown) => isAppError(error) && errorStatuses[error.code] < 500;

/** @param secondary Such as Cancel or Back. It is off while the form is being sent, as it could not call that back. */
export function SubmitButton({ secondary, ...props }: ButtonProps & { secondary?: ReactNode }) {
  const { pending, error } = use(FormContext);
  const shownAtField = error instanceof FormSlips || (error instanceof FormProblem && error.field !== undefined);
  return (
    <>
      {error !== undefined && !shownAtField && <ErrorState error={error} withReference={!isMendable(error)} />}
      <Actions>
        <Button type="submit" variant="primary" className="in-data-card:grow" pending={pending} {...props} />
        {secondary && (
          <fieldset role="none" disabled={pending} className="contents">
            {secondary}
          </fieldset>
        )}
      </Actions>
    </>
  );
}

/** What the enclosing form's last submission found wrong with this field, until the field changes. */
export function useFieldError(name: string | undefined): string | undefined {
  const t = useTranslations("common");
  const { error, changed } = use(FormContext);
  if (name === undefined || changed?.includes(name)) return undefined;
  if (error instanceof FormProblem && error.field === name) return error.message;
  const slip = error instanceof FormSlips && error.slips.get(name);
  if (slip) return t(slip);
  // The server names a field by its path in the input, such as `setUp.communityName`.
  const refused = isAppError(error) && Object.keys(error.fields).some((path) => `.${path}`.endsWith(`.${name}`));
  return refused ? t("checkField") : undefined;
}

export const useFormPending = () => use(FormContext).pending;

/** For a control whose value can change without a `change` event. */
export const useFieldChange = () => use(FormContext).onFieldChange;

export function formText(data: FormData, name: string): string {
  const value = data.get(name);
  // FormData may spell a line break as CRLF, which would count twice against a limit.
  return typeof value === "string" ? value.replaceAll("\r\n", "\n") : "";
}
