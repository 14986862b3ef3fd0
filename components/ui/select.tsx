import { ChevronDown } from "lucide-react";
import { Field, type FieldProps } from "./field";

type SelectProps<Value> = FieldProps & {
  options: readonly { value: Value; label: string }[];
  value?: Value;
  defaultValue?: Value;
  disabled?: boolean;
  required?: boolean;
  onChange?: (value: Value) => void;
};

export function Select<Value extends string | number>({ options, onChange, ...props }: SelectProps<Value>) {
  function choose(index: number) {
    const option = options[index];
    if (option) onChange?.(option.value);
  }

  return (
    <Field props={props}>
      {(control) => (
        <div className="relative">
          <select
            className="control appearance-none truncate pe-10"
            onChange={(event) => choose(event.target.selectedIndex)}
            {...control}
          >
            {options.map(({ value, label }) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden className="pointer-events-none absolute end-3 top-3 size-5 text-muted" />
        </div>
      )}
    </Field>
  );
}
