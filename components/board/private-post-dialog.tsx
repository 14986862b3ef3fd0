import { useRouter } from "next/navigation";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { Dialog } from "../ui/dialog";
import { formText } from "../ui/form";
import { TextArea, TextField } from "../ui/text-field";
import { PrivatePostForm } from "./private-post-form";

export function PrivatePostDialog({ onClose }: { onClose: () => void }) {
  const t = useTranslations("board");
  const router = useRouter();
  return (
    <Dialog open onClose={onClose} title={t("private.new")} description={t("private.purpose")}>
      <PrivatePostForm
        toContent={(data) => ({ title: formText(data, "title"), text: formText(data, "text") })}
        onSent={(href) => router.push(href)}
      >
        <TextField label={t("form.title")} name="title" required autoComplete="off" maxLength={limits.postTitleChars} />
        <TextArea label={t("private.text")} name="text" rows={6} maxLength={limits.postChars} />
      </PrivatePostForm>
    </Dialog>
  );
}
