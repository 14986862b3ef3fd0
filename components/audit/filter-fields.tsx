import { useLocale, useTranslations } from "use-intl";
import { auditActions } from "@/protocol/audit/actions";
import { MemberPicker } from "../session/member-picker";
import { Button } from "../ui/button";
import { Card } from "../ui/card";
import { Select } from "../ui/select";
import { TextField } from "../ui/text-field";
import { type Choices, lastDay, noChoices } from "./use-choices";

export function FilterFields({ choices, onChange }: { choices: Choices; onChange: (choices: Choices) => void }) {
  const t = useTranslations("audit.filter");
  const locale = useLocale();
  const actionLabel = useTranslations("audit.actions");
  const change = (part: Partial<Choices>) => onChange({ ...choices, ...part });
  const actions = auditActions
    .map((value) => ({ value, label: actionLabel(value) }))
    .sort((a, b) => a.label.localeCompare(b.label, locale));

  return (
    <Card role="search" aria-label={t("label")} className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <MemberPicker
        label={t("member")}
        selected={choices.member}
        onSelect={(member) => change({ member })}
        onClear={() => change({ member: null })}
      />
      <Select<Choices["action"]>
        label={t("action")}
        options={[{ value: "", label: t("anyAction") }, ...actions]}
        value={choices.action}
        onChange={(action) => change({ action })}
      />
      <TextField
        type="date"
        label={t("from")}
        max={lastDay}
        value={choices.from}
        onChange={(event) => change({ from: event.target.value })}
      />
      <TextField
        type="date"
        label={t("to")}
        max={lastDay}
        error={choices.to && choices.to < choices.from ? t("backwards") : undefined}
        value={choices.to}
        onChange={(event) => change({ to: event.target.value })}
      />
      {Object.values(choices).some(Boolean) && (
        <Button size="sm" className="justify-self-start" onClick={() => onChange(noChoices)}>
          {t("clear")}
        </Button>
      )}
    </Card>
  );
}
