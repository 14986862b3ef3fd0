import { Copy } from "lucide-react";
import { useTranslations } from "use-intl";
import { Button, type ButtonProps } from "./button";
import { TextField } from "./text-field";
import { useToast } from "./toast";

export function CopyButton({ text, label, ...props }: ButtonProps & { text: string; label?: string }) {
  const t = useTranslations("common");
  const toast = useToast();
  const copy = () =>
    navigator.clipboard.writeText(text).then(
      () => toast(t("copied")),
      () => toast(t("copyFailed"), { tone: "danger" }),
    );
  return (
    <Button icon={Copy} onClick={() => void copy()} {...props}>
      {label ?? t("copy")}
    </Button>
  );
}

export function CopyField({ label, text }: { label: string; text: string }) {
  return (
    <div className="flex items-end gap-2">
      <TextField label={label} value={text} readOnly className="flex-1" onFocus={(event) => event.target.select()} />
      <CopyButton text={text} />
    </div>
  );
}
