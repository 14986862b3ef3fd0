import { useState } from "react";
import { useTranslations } from "use-intl";
import { encryptionModeOf, encryptionModeSchema } from "@/protocol/community-settings";
import { kinds } from "@/protocol/sealed/registry";
import { useKindName } from "../sealed/use-kind-name";
import { Facts } from "../ui/card";
import { Checkbox } from "../ui/checkbox";
import { Form, SubmitButton } from "../ui/form";
import { Select } from "../ui/select";
import type { SavedSettings } from "./admin-queries";
import { type Change, useSaveSettings } from "./use-save-settings";

const modes = encryptionModeSchema.options;

/** A control that the environment overrides shows the environment's value, and says so. */
export function PolicyForm({ saved: { settings: loaded, environment } }: { saved: SavedSettings }) {
  const t = useTranslations("admin.policy");
  const kindName = useKindName();
  const save = useSaveSettings();
  const [saved] = useState(loaded);
  const [enabled, setEnabled] = useState(saved.encryptionEnabled);
  const [byKind, setByKind] = useState(saved.encryptionByKind);
  const switchedOn = environment.encryptionEnabled ?? enabled;

  function submit() {
    const master: Change = {
      label: t("master"),
      before: t(saved.encryptionEnabled ? "on" : "off"),
      after: t(enabled ? "on" : "off"),
      effect: t(enabled ? "masterOn" : "masterOff"),
      patch: { encryptionEnabled: enabled },
      danger: !enabled,
    };
    const perKind = kinds.map(({ name }): Change => {
      const mode = byKind[name] ?? "required";
      return {
        label: kindName(name),
        before: t(`modes.${saved.encryptionByKind[name] ?? "required"}`),
        after: t(`modes.${mode}`),
        effect: t(`effects.${mode}`),
        patch: { encryptionByKind: { [name]: mode } },
        danger: mode !== "required",
      };
    });
    return save([master, ...perKind]);
  }

  return (
    <Form onSubmit={submit}>
      <Facts facts={modes.map((mode) => ({ label: t(`modes.${mode}`), value: t(`meanings.${mode}`) }))} />
      <Checkbox
        label={t("master")}
        hint={
          environment.encryptionEnabled === null ? t("masterHint") : t("overridden", { variable: "ENCRYPTION_ENABLED" })
        }
        checked={switchedOn}
        disabled={environment.encryptionEnabled !== null}
        onChange={setEnabled}
      />
      <div className="grid grid-cols-1 items-start gap-4 sm:grid-cols-2 lg:grid-cols-3">
        {kinds.map(({ name }) => {
          const overridden = environment.encryptionByKind[name];
          return (
            <Select
              key={name}
              label={kindName(name)}
              hint={
                environment.encryptionEnabled !== false && overridden
                  ? t("overridden", { variable: "ENCRYPTION_BY_KIND" })
                  : undefined
              }
              disabled={!switchedOn || overridden !== undefined}
              options={modes.map((value) => ({ value, label: t(`modes.${value}`) }))}
              value={encryptionModeOf(environment, { encryptionEnabled: enabled, encryptionByKind: byKind }, name)}
              onChange={(mode) => setByKind({ ...byKind, [name]: mode })}
            />
          );
        })}
      </div>
      <SubmitButton>{t("review")}</SubmitButton>
    </Form>
  );
}
