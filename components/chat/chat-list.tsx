import { Archive, ArrowLeft, MessageCircle, SquarePen } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { withChanges } from "@/client/chat/changes";
import { chatListOf } from "@/client/chat/chat-list";
import type { Conversation } from "@/client/chat/conversations";
import { draftsOf } from "@/client/chat/drafts";
import { outboxOf } from "@/client/chat/outbox";
import { foldForSearch } from "@/protocol/search-text";
import { lazyDialog } from "../ui/lazy";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { ErrorState, Loading } from "../ui/query-state";
import { SearchField } from "../ui/text-field";
import { useWatched } from "../ui/use-watched";
import { ChatListItem } from "./chat-list-item";
import { useChatTitle } from "./identity";

const NewChatDialog = lazyDialog(() => import("./new-chat-dialog").then((module) => module.NewChatDialog));

export function ChatList({ openId }: { openId?: string }) {
  const t = useTranslations("chat");
  const session = useSession();
  const list = chatListOf(session);
  const { conversations, error } = useWatched(list);
  const drafts = useWatched(draftsOf(session));
  const { waiting, changes } = useWatched(outboxOf(session));
  const titleOf = useChatTitle();
  const [filter, setFilter] = useState("");
  const [inArchive, setInArchive] = useState(false);
  const [starting, setStarting] = useState(false);

  const waitingChanges = changes.filter(({ stuck }) => !stuck).map(({ change }) => change);
  function asChanged(conversation: Conversation): Conversation {
    const lastEntry = conversation.lastEntry && withChanges(conversation.lastEntry, waitingChanges, session.member);
    return lastEntry === conversation.lastEntry ? conversation : { ...conversation, lastEntry };
  }

  const wanted = foldForSearch(filter.trim());
  const archivedCount = conversations?.filter(({ archived }) => archived).length ?? 0;
  const shown = conversations?.filter((conversation) =>
    wanted ? foldForSearch(titleOf(conversation)).includes(wanted) : conversation.archived === inArchive,
  );

  return (
    <>
      <div className="flex flex-col gap-3 p-4 pb-2">
        <div className="flex flex-wrap items-center justify-between gap-2">
          <h1 className="text-2xl font-bold tracking-tight">{t("title")}</h1>
          <Button variant="primary" size="sm" icon={SquarePen} onClick={() => setStarting(true)}>
            {t("start.title")}
          </Button>
        </div>
        <SearchField
          label={t("list.filter")}
          placeholder={t("list.filter")}
          hideLabel
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
      </div>
      <div className="relative flex min-h-0 flex-1 flex-col overflow-y-auto p-2">
        {!wanted && (inArchive || archivedCount > 0) && (
          <Button
            variant="ghost"
            size="sm"
            icon={inArchive ? ArrowLeft : Archive}
            className="mb-1 self-start"
            onClick={() => setInArchive(!inArchive)}
          >
            {inArchive ? t("list.leaveArchive") : t("list.archived", { count: archivedCount })}
          </Button>
        )}
        {!shown && (error ? <ErrorState error={error} onRetry={list.reload} /> : <Loading />)}
        {shown?.length === 0 &&
          (wanted || conversations?.length ? (
            <p role="status" className="p-6 text-center text-muted">
              {t(wanted ? "list.noMatch" : "list.noneHere")}
            </p>
          ) : (
            <EmptyState icon={MessageCircle} title={t("list.emptyTitle")}>
              {t("list.emptyBody")}
            </EmptyState>
          ))}
        <ul aria-label={t("title")} className="flex flex-col gap-0.5">
          {shown?.map((conversation) => (
            <ChatListItem
              key={conversation.id}
              conversation={asChanged(conversation)}
              open={conversation.id === openId}
              draft={conversation.id === openId ? undefined : drafts[conversation.id]?.text}
              pending={waiting.findLast(({ chat }) => chat.id === conversation.id)?.message.text}
              stuck={[...waiting, ...changes].some(({ chat, stuck }) => stuck && chat.id === conversation.id)}
            />
          ))}
        </ul>
      </div>
      {starting && <NewChatDialog onClose={() => setStarting(false)} />}
    </>
  );
}
