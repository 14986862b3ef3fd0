import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Rules } from "@/protocol/keyrings/entry";
import { Switch } from "../../ui/checkbox";
import { useToastedAction } from "../../ui/use-action";

type Props = { rules: Rules; disabled: boolean; onChange: (rules: Rules) => Promise<void> };

export function RuleSwitches({ rules, disabled, onChange }: Props) {
  const t = useTranslations("chat.group.rules");
  // Shown until the log has moved on from the rules that it was made from.
  const [chosen, setChosen] = useState<{ from: Rules; to: Rules }>();
  const { run, pending, error } = useToastedAction((to: Rules) => {
    setChosen({ from: rules, to });
    return onChange(to);
  });
  const shown = chosen?.from === rules && !error ? chosen.to : rules;

  return (
    <fieldset disabled={disabled} className="flex flex-col gap-3">
      <legend className="mb-2 font-semibold">{t("title")}</legend>
      {(["send", "add", "edit"] as const).map((right) => (
        <Switch
          key={right}
          label={t(right)}
          pending={pending}
          checked={shown[right] === "all"}
          onChange={(all) => run({ ...shown, [right]: all ? "all" : "managers" })}
        />
      ))}
      <Switch
        label={t("history")}
        pending={pending}
        checked={shown.history}
        onChange={(history) => run({ ...shown, history })}
      />
    </fieldset>
  );
}
