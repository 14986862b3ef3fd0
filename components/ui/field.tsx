import clsx from "clsx";
import { useId, type ReactNode } from "react";
import { useFieldError } from "./form";

export type FieldProps = {
  label: string;
  hint?: ReactNode;
  error?: string;
  hideLabel?: boolean;
  name?: string;
  className?: string;
};

type ControlProps = { id: string; name?: string; "aria-describedby"?: string; "aria-invalid"?: true };

/** Ties a label, a hint and an error to a control, and hands that control the props that it does not use itself. */
export function Field<Rest>({
  props,
  children,
}: {
  props: FieldProps & Rest;
  children: (control: ControlProps & Omit<FieldProps & Rest, keyof FieldProps>) => ReactNode;
}) {
  const { label, hint, error, hideLabel, name, className, ...rest } = props;
  const id = useId();
  const submitError = useFieldError(name);
  const problem = error ?? submitError;
  const describedBy = clsx(hint && `${id}-hint`, problem && `${id}-error`) || undefined;
  return (
    <div className={clsx("flex min-w-0 flex-col gap-1.5", className)}>
      <label htmlFor={id} className={hideLabel ? "sr-only" : "font-medium"}>
        {label}
      </label>
      {children({ ...rest, id, name, "aria-describedby": describedBy, "aria-invalid": problem ? true : undefined })}
      {hint && (
        <p id={`${id}-hint`} className="text-sm text-muted">
          {hint}
        </p>
      )}
      {problem && (
        <p id={`${id}-error`} role="alert" className="text-sm font-medium text-danger">
          {problem}
        </p>
      )}
    </div>
  );
}
