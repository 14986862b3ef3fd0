import clsx from "clsx";
import { useFormatter, useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import { outboxOf } from "@/client/chat/outbox";
import { useSession } from "../session/session";
import { useToastedAction } from "../ui/use-action";
import { useAroundMessages } from "./around-messages";

const choices = ["👍", "❤️", "😂", "😮", "😢", "🙏"];

/** Choosing the member's present reaction takes it back. */
function useReaction(entry: ChatEntry) {
  const session = useSession();
  const { conversation } = useAroundMessages();
  const own = entry.reactions.find(({ authorId }) => authorId === session.member.id)?.emoji;
  const { run } = useToastedAction((emoji: string) =>
    outboxOf(session).enqueueChange(conversation, {
      type: "reaction",
      messageId: entry.id,
      emoji: emoji === own ? null : emoji,
    }),
  );
  return { own, toggle: run };
}

function takeFocus(bar: HTMLElement | null) {
  const before = document.activeElement;
  bar?.querySelector("button")?.focus();
  return () => {
    if (before instanceof HTMLElement && bar?.contains(document.activeElement)) before.focus({ preventScroll: true });
  };
}

export function ReactionChoices({ entry, onClose }: { entry: ChatEntry; onClose: () => void }) {
  const t = useTranslations("chat.message");
  const { own, toggle } = useReaction(entry);
  return (
    <div
      ref={takeFocus}
      role="group"
      aria-label={t("react")}
      onKeyDown={(event) => event.key === "Escape" && onClose()}
      className="my-1 flex rounded-full border bg-surface p-1 shadow-card"
    >
      {choices.map((emoji) => (
        <button
          key={emoji}
          type="button"
          aria-pressed={emoji === own}
          onClick={() => {
            onClose();
            void toggle(emoji);
          }}
          className="size-10 rounded-full text-xl hover:bg-sunken aria-pressed:bg-accent-soft"
        >
          {emoji}
        </button>
      ))}
    </div>
  );
}

export function Reactions({ entry }: { entry: ChatEntry }) {
  const t = useTranslations("chat");
  const format = useFormatter();
  const { active } = useAroundMessages();
  const { own, toggle } = useReaction(entry);
  return (
    <div className="relative -mt-1.5 flex flex-wrap gap-1 px-2 pb-0.5">
      {[...new Set(entry.reactions.map(({ emoji }) => emoji))].map((emoji) => {
        const names = entry.reactions.flatMap((reaction) =>
          reaction.emoji === emoji ? [reaction.authorName ?? t("formerMember")] : [],
        );
        const label = t("message.reactedBy", { emoji, names: format.list(names) });
        return (
          <button
            key={emoji}
            type="button"
            title={label}
            aria-label={label}
            aria-pressed={emoji === own}
            disabled={!active}
            onClick={() => toggle(emoji)}
            className={clsx(
              "flex h-7 items-center gap-1 overflow-hidden rounded-full border px-2 text-sm",
              emoji === own ? "border-accent bg-accent-soft" : "bg-surface",
            )}
          >
            {emoji}
            {names.length > 1 && <span className="text-xs font-semibold">{names.length}</span>}
          </button>
        );
      })}
    </div>
  );
}
