import { useId, type ReactNode } from "react";
import { Checkbox } from "./checkbox";

type RadioGroupProps<Value> = {
  label: string;
  hint?: ReactNode;
  name?: string;
  options: readonly { value: Value; label: string; hint?: ReactNode; disabled?: boolean }[];
  value: Value;
  onChange: (value: Value) => void;
};

export function RadioGroup<Value extends string>({
  label,
  hint,
  name,
  options,
  value,
  onChange,
}: RadioGroupProps<Value>) {
  const id = useId();
  return (
    <fieldset className="flex min-w-0 flex-col gap-2">
      <legend className="mb-1.5 font-medium">{label}</legend>
      {hint && <p className="text-sm text-muted">{hint}</p>}
      {options.map((option) => (
        <Checkbox
          key={option.value}
          type="radio"
          name={name ?? id}
          checked={option.value === value}
          onChange={() => onChange(option.value)}
          className="rounded-control border p-3 has-checked:border-accent has-checked:bg-accent-soft"
          {...option}
        />
      ))}
    </fieldset>
  );
}
