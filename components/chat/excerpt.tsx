import { LockOpen, ShieldAlert } from "lucide-react";
import { useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import { warningFor } from "@/client/sealed/opened";

const excerptChars = 200;

/** An entry in one line, for the list and for replies. */
export function Excerpt({ entry: { type, edited, opened } }: { entry: ChatEntry }) {
  const t = useTranslations("chat.excerpt");
  const marks = useTranslations("keys.marks");
  if (type === "deleted" && edited) return <i>{t("editedAfterLeaving")}</i>;
  if (!opened?.ok) return <i>{t(type === "text" || type === "gone" ? "unreadable" : type)}</i>;
  const { text, attachments = [], removedFiles } = opened.content;
  if (text === "" && removedFiles) return <i>{t("removedFiles", { count: removedFiles })}</i>;
  const warning = warningFor(opened);
  const Icon = warning === "plain" ? LockOpen : ShieldAlert;
  return (
    <>
      {warning && <Icon role="img" aria-label={marks(warning)} className="me-1 inline size-3.5" />}
      <bdi>{text === "" ? t("attachments", { count: attachments.length }) : text.slice(0, excerptChars)}</bdi>
    </>
  );
}
