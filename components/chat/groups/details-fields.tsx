import { useTranslations } from "use-intl";
import type { GroupDetails } from "@/protocol/chat/kinds";
import { limits } from "@/protocol/limits";
import { formText } from "../../ui/form";
import { TextArea, TextField } from "../../ui/text-field";

export function DetailsFields({ details }: { details?: GroupDetails }) {
  const t = useTranslations("chat.group");
  return (
    <>
      <TextField
        label={t("name")}
        name="name"
        required
        autoFocus
        autoComplete="off"
        maxLength={limits.nameChars}
        defaultValue={details?.name}
      />
      <TextArea
        label={t("description")}
        name="text"
        rows={2}
        autoComplete="off"
        maxLength={limits.groupDescriptionChars}
        defaultValue={details?.text}
      />
    </>
  );
}

export function detailsIn(data: FormData): GroupDetails {
  return { name: formText(data, "name").trim(), text: formText(data, "text").trim() };
}
