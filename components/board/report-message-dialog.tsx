import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { Dialog } from "../ui/dialog";
import { formText } from "../ui/form";
import { TextArea } from "../ui/text-field";
import { useToast } from "../ui/toast";
import { PrivatePostForm } from "./private-post-form";
import { ReportedMessage, type Report } from "./reported-message";

/** Sends one chat message's text to the moderators as a private post. Open while there is a message. */
export function ReportMessageDialog({ message, onClose }: { message: Report | null; onClose: () => void }) {
  const t = useTranslations("board.report");
  const toast = useToast();
  if (!message) return null;

  function sent(href: string) {
    toast(t("sent"), { href });
    onClose();
  }

  return (
    <Dialog open onClose={onClose} title={t("title")} description={t("explanation")}>
      <PrivatePostForm
        toContent={(data) => ({ title: t("postTitle"), text: formText(data, "text"), report: message })}
        onSent={sent}
      >
        <ReportedMessage report={message} />
        <TextArea label={t("reason")} name="text" rows={3} maxLength={limits.postChars} />
      </PrivatePostForm>
    </Dialog>
  );
}
