import clsx from "clsx";
import { useId, type ComponentProps, type ReactNode } from "react";

type ChoiceProps = Omit<ComponentProps<"input">, "onChange"> & {
  label: ReactNode;
  hint?: ReactNode;
  /** It ignores presses but is not disabled, which would drop the keyboard's focus. */
  pending?: boolean;
  onChange?: (checked: boolean) => void;
};

/** A box, or with `type="radio"` a radio button, with its label and hint. */
export function Checkbox({ label, hint, pending, onChange, className, ...props }: ChoiceProps) {
  const id = useId();
  const isSwitch = props.role === "switch";
  return (
    <div className={clsx("relative flex items-start gap-3", isSwitch && "flex-row-reverse", className)}>
      <input
        id={id}
        type="checkbox"
        aria-describedby={hint ? `${id}-hint` : undefined}
        aria-disabled={pending || undefined}
        onChange={(event) => !pending && onChange?.(event.target.checked)}
        className={clsx(
          "relative z-1 shrink-0 cursor-pointer disabled:opacity-50 aria-disabled:opacity-50",
          isSwitch
            ? "h-7 w-12 appearance-none rounded-full border border-transparent bg-edge p-0.5 transition before:block before:size-5.5 before:rounded-full before:border before:border-transparent before:bg-surface before:transition checked:bg-accent checked:before:translate-x-5"
            : "size-6",
        )}
        {...props}
      />
      <div className="min-w-0 flex-1">
        <label
          htmlFor={id}
          className="cursor-pointer font-medium after:absolute after:inset-0 [&_a]:relative [&_a]:z-1"
        >
          {label}
        </label>
        {hint && (
          <p id={`${id}-hint`} className="text-sm text-muted [&_a]:relative">
            {hint}
          </p>
        )}
      </div>
    </div>
  );
}

/** For a setting that takes effect at once. */
export function Switch(props: ChoiceProps) {
  return <Checkbox role="switch" {...props} />;
}
