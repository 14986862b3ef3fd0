import clsx from "clsx";
import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import type { Shown } from "@/client/sealed/removed-files";
import type { MessageContent } from "@/protocol/chat/kinds";
import { lazyPart } from "../ui/lazy";
import { Excerpt } from "./excerpt";
import { LinkedText } from "./linked-text";
import { useAroundMessages } from "./around-messages";

const AttachmentList = lazyPart(() => import("../files/attachment-list").then((module) => module.AttachmentList));

type BubbleProps = {
  mine: boolean;
  continues: boolean;
  /** Drawn as an outline: there is nothing to read in it. */
  hollow?: boolean;
  heading: ReactNode;
  footer: ReactNode;
  children: ReactNode;
};

export function Bubble({ mine, continues, hollow, heading, footer, children }: BubbleProps) {
  return (
    <div
      className={clsx(
        "relative flex max-w-xl min-w-0 flex-col gap-1 rounded-[1.15rem] px-3.5 py-2",
        hollow
          ? "border text-muted"
          : mine
            ? "bg-accent text-on-accent **:outline-current dark:bg-accent/25 dark:text-ink"
            : "border bg-surface",
        continues && (mine ? "rounded-se-md" : "rounded-ss-md"),
      )}
    >
      {heading}
      <div className="flex flex-wrap items-end justify-end gap-x-2.5">
        <div className="flex min-w-0 grow flex-col gap-1">{children}</div>
        <p className={clsx("flex items-center gap-1 text-xs", !mine && "text-muted")}>{footer}</p>
      </div>
    </div>
  );
}

const fewEmoji = /^(?:\p{Extended_Pictographic}[\p{Emoji_Modifier}\uFE0F]?\u200D?){1,4}$/u;

export function Content({ content: { text, attachments, removedFiles } }: { content: Shown<MessageContent> }) {
  const t = useTranslations("chat.excerpt");
  return (
    <>
      {!!removedFiles && <i className="text-sm">{t("removedFiles", { count: removedFiles })}</i>}
      {attachments && <AttachmentList attachments={attachments} />}
      {text !== "" && <LinkedText text={text} className={clsx(fewEmoji.test(text) && "text-4xl")} />}
    </>
  );
}

/** The message that another replies to. Pressing it goes there. */
export function Quote({ entry }: { entry: ChatEntry | undefined }) {
  const t = useTranslations("chat");
  const { jumpTo } = useAroundMessages();
  const look = "rounded-lg border-s-4 border-current/50 bg-black/10 px-2.5 py-1 text-start text-sm dark:bg-white/10";
  if (!entry) return <p className={clsx(look, "italic")}>{t("messageGone")}</p>;
  return (
    <button type="button" onClick={() => jumpTo(entry.id)} className={look}>
      <span className="sr-only">{t("message.inReplyTo")} </span>
      <bdi className="line-clamp-1 font-semibold wrap-anywhere">{entry.authorName ?? t("formerMember")}</bdi>
      <span className="line-clamp-2 wrap-anywhere">
        <Excerpt entry={entry} />
      </span>
    </button>
  );
}
