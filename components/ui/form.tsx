import clsx from "clsx";
import { createContext, use, useEffect, useRef, type ComponentProps, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { errorStatuses, isAppError } from "@/protocol/errors";
import { Actions, Button, type ButtonProps } from "./button";
import { ErrorState } from "./query-state";
import { useAction } from "./use-action";
import { FormProblem } from "./use-error-text";

export { FormProblem };

const FormContext = createContext<{ pending: boolean; error?: unknown }>({ pending: false });

type FormProps = Omit<ComponentProps<"form">, "onSubmit" | "ref"> & { onSubmit: (data: FormData) => unknown };

/** What `onSubmit` throws is shown at its field or above the `SubmitButton`, and what was typed stays. */
export function Form({ onSubmit, className, children, ...props }: FormProps) {
  const { run, pending, error } = useAction(onSubmit);
  const form = useRef<HTMLFormElement>(null);

  useEffect(() => {
    if (error) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [error]);

  return (
    <form
      ref={form}
      className={clsx("flex flex-col gap-5", className)}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        void run(new FormData(event.currentTarget));
      }}
      {...props}
    >
      <FormContext value={{ pending, error }}>{children}</FormContext>
    </form>
  );
}

/** A refusal of what was entered, such as a wrong password, needs no reference for an admin. */
const isMendable = (error: unknown) => isAppError(error) && errorStatuses[error.code] < 500;

export function SubmitButton({ secondary, ...props }: ButtonProps & { secondary?: ReactNode }) {
  const { pending, error } = use(FormContext);
  const shownAtField = error instanceof FormProblem && error.field !== undefined;
  return (
    <>
      {error !== undefined && !shownAtField && <ErrorState error={error} withReference={!isMendable(error)} />}
      <Actions>
        <Button type="submit" variant="primary" className="in-data-card:grow" pending={pending} {...props} />
        {secondary}
      </Actions>
    </>
  );
}

/** What the enclosing form's last submission found wrong with this field. */
export function useFieldError(name: string | undefined): string | undefined {
  const t = useTranslations("common");
  const { error } = use(FormContext);
  if (name === undefined) return undefined;
  if (error instanceof FormProblem && error.field === name) return error.message;
  return isAppError(error) && name in error.fields ? t("checkField") : undefined;
}

export function formText(data: FormData, name: string): string {
  const value = data.get(name);
  // FormData may spell a line break as CRLF, which would count twice against a limit.
  return typeof value === "string" ? value.replaceAll("\r\n", "\n") : "";
}
