import { LockOpen } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Entry } from "@/client/chat/entries";

const excerptChars = 200;

/** An entry in one line, for the list and for replies. */
export function Excerpt({ entry: { type, opened } }: { entry: Entry }) {
  const t = useTranslations("chat.excerpt");
  if (!opened?.ok) return <i>{t(type === "text" || type === "gone" ? "unreadable" : type)}</i>;
  const { text, attachments = [] } = opened.content;
  return (
    <>
      {opened.mode === "plain" && <LockOpen role="img" aria-label={t("plain")} className="me-1 inline size-3.5" />}
      <bdi>{text === "" ? t("attachments", { count: attachments.length }) : text.slice(0, excerptChars)}</bdi>
    </>
  );
}
