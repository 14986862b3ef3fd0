import { Search } from "lucide-react";
import { useState, type ComponentProps } from "react";
import { useTranslations } from "use-intl";
import { Button } from "./button";
import { Field, type FieldProps } from "./field";

type InputProps = FieldProps & ComponentProps<"input">;

export function TextField(props: InputProps) {
  return <Field props={props}>{(control) => <input dir="auto" className="control" {...control} />}</Field>;
}

export function TextArea(props: FieldProps & ComponentProps<"textarea">) {
  return <Field props={props}>{(control) => <textarea dir="auto" rows={4} className="control" {...control} />}</Field>;
}

export function SearchField(props: InputProps) {
  return (
    <Field props={{ hideLabel: true, ...props }}>
      {(control) => (
        <div className="relative">
          <Search aria-hidden className="pointer-events-none absolute start-3.5 top-3 size-5 text-muted" />
          <input type="search" autoComplete="off" placeholder={props.label} className="control ps-11" {...control} />
        </div>
      )}
    </Field>
  );
}

export function PasswordField(props: InputProps) {
  const t = useTranslations("common");
  const [shown, setShown] = useState(false);
  return (
    <Field props={props}>
      {(control) => (
        <div className="relative">
          {/* Some browsers send text to a spelling service, so checking is off for when the password shows. */}
          <input
            type={shown ? "text" : "password"}
            spellCheck={false}
            autoCapitalize="none"
            autoCorrect="off"
            className="control pe-24"
            {...control}
          />
          <Button
            variant="ghost"
            size="sm"
            aria-controls={control.id}
            className="absolute end-1 top-1"
            onClick={() => setShown(!shown)}
          >
            {t(shown ? "hide" : "show")}
          </Button>
        </div>
      )}
    </Field>
  );
}
