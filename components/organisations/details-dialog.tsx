import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { ConfirmDialog } from "../ui/dialog";
import { FormProblem } from "../ui/form-problem";
import { TextArea, TextField } from "../ui/text-field";

type Details = { name: string; about: string };

type DetailsDialogProps = {
  title: string;
  confirmLabel: string;
  note?: string;
  /** An account has a name and no introduction. */
  initial: { name: string; about?: string };
  onSave: (details: Details) => Promise<unknown>;
  onClose: () => void;
};

export function DetailsDialog({ note, initial, onSave, ...dialog }: DetailsDialogProps) {
  const t = useTranslations("organisations");
  const [name, setName] = useState(initial.name);
  const [about, setAbout] = useState(initial.about ?? "");

  function save() {
    if (name.trim() === "") throw new FormProblem(t("nameMissing"), "name");
    return onSave({ name, about });
  }

  return (
    <ConfirmDialog open onConfirm={save} {...dialog}>
      {note && <p className="text-muted">{note}</p>}
      <TextField
        label={t("name")}
        name="name"
        maxLength={limits.nameChars}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      {initial.about !== undefined && (
        <TextArea
          label={t("about")}
          hint={t("aboutHint")}
          name="about"
          maxLength={limits.aboutChars}
          value={about}
          onChange={(event) => setAbout(event.target.value)}
        />
      )}
    </ConfirmDialog>
  );
}
