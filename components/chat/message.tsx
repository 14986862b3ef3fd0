import clsx from "clsx";
import { Check, CheckCheck, Clock, Timer } from "lucide-react";
import { memo, useState, useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import { outboxOf } from "@/client/chat/outbox";
import { memberIdOf, person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { SealedText } from "../sealed/sealed-text";
import { useSession } from "../session/session";
import { Avatar } from "../ui/avatar";
import { DateTime } from "../ui/date-time";
import { Bubble, Content, Quote } from "./bubble";
import { Excerpt } from "./excerpt";
import { MessageActions } from "./message-actions";
import { useAroundMessages } from "./around-messages";
import { ReactionChoices, Reactions } from "./reactions";

/** The author, and the organisation that they wrote for. Looks up only the names that did not come with the entry. */
function Author({ entry: { authorId, authorName, opened } }: { entry: ChatEntry }) {
  const t = useTranslations("chat.message");
  const { names } = useAroundMessages().conversation;
  const writtenAs = opened?.ok && opened.mode === "sealed" ? opened.writtenAs : null;
  const organisation = writtenAs && memberIdOf(writtenAs) === null ? writtenAs : null;
  const nameOf = usePartyNames([
    ...(authorName ? [] : [person(authorId)]),
    ...(organisation && !names[organisation] ? [organisation] : []),
  ]);
  const name = authorName ?? nameOf(person(authorId));
  return organisation ? t("for", { name, organisation: names[organisation] ?? nameOf(organisation) }) : name;
}

/** Whether it shows an edit, a reaction or a deletion that has yet to go out. */
function useChangeWaits(messageId: string): boolean {
  const { subscribe, get } = outboxOf(useSession());
  const waits = () => get().changes.some(({ change, stuck }) => !stuck && change.messageId === messageId);
  return useSyncExternalStore(subscribe, waits, waits);
}

type Props = { entry: ChatEntry; continues: boolean; quoted: ChatEntry | undefined; read: boolean };

export const Message = memo(function Message({ entry, continues, quoted, read }: Props) {
  const t = useTranslations("chat");
  const { member } = useSession();
  const { kind } = useAroundMessages().conversation;
  const [reacting, setReacting] = useState(false);
  const { authorId, authorName, opened, edited, replyToId, expiresAtMs, createdAt } = entry;
  const mine = authorId === member.id;
  const forOrganisation = opened?.ok === true && opened.writtenAs?.startsWith("team:") === true;
  const pictured = kind === "group" && !mine;
  const changeWaits = useChangeWaits(entry.id);
  const Tick = read ? CheckCheck : Check;

  const heading = (
    <>
      <p
        dir="auto"
        className={
          !continues && (pictured || forOrganisation)
            ? clsx("truncate text-sm font-semibold", !mine && "text-accent")
            : "sr-only"
        }
      >
        <Author entry={entry} />
      </p>
      {replyToId !== null && <Quote entry={quoted} />}
    </>
  );
  const footer = (
    <>
      {edited && <span>{t("message.edited")}</span>}
      <DateTime value={createdAt} format="time" />
      {expiresAtMs !== null && <Timer role="img" aria-label={t("message.disappears")} className="size-3.5" />}
      {changeWaits && <Clock role="img" aria-label={t("status.pending")} className="size-3.5" />}
      {mine && opened && !changeWaits && (
        <Tick role="img" aria-label={t(read ? "status.read" : "status.sent")} className="size-3.5" />
      )}
    </>
  );

  return (
    <article
      className={clsx(
        "group flex flex-col",
        mine ? "items-end" : "items-start",
        pictured && "relative ps-10",
        continues ? "pt-0.5" : "pt-2.5",
      )}
    >
      {pictured && !continues && (
        <span className="absolute start-0">
          <Avatar id={authorId} name={authorName ?? ""} size="sm" />
        </span>
      )}
      <div className={clsx("flex max-w-full items-center gap-0.5", mine && "flex-row-reverse")}>
        <Bubble mine={mine} continues={continues} hollow={!opened?.ok} heading={heading} footer={footer}>
          {opened ? (
            <SealedText opened={opened}>{(content) => <Content content={content} />}</SealedText>
          ) : (
            <Excerpt entry={entry} />
          )}
        </Bubble>
        <MessageActions entry={entry} onReact={() => setReacting(!reacting)} />
      </div>
      {reacting && <ReactionChoices entry={entry} onClose={() => setReacting(false)} />}
      {entry.reactions.length > 0 && <Reactions entry={entry} />}
    </article>
  );
});
