import { useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import { useTranslations } from "use-intl";
import { chatListOf } from "@/client/chat/chat-list";
import type { Conversation } from "@/client/chat/conversations";
import { draftsOf } from "@/client/chat/drafts";
import type { ChatEntry } from "@/client/chat/entries";
import { introduceGroup } from "@/client/chat/groups";
import { rightsIn } from "@/client/chat/rights";
import { createTimeline, type Timeline } from "@/client/chat/timeline";
import { withWaitingChanges } from "@/client/chat/waiting-changes";
import { isAppError } from "@/protocol/errors";
import { FileDrop } from "../files/file-drop";
import { useAttachments } from "../files/use-attachments";
import { useReaders } from "../keyrings/use-keyring-query";
import { useSession } from "../session/session";
import { lazyDialog } from "../ui/lazy";
import { Loading } from "../ui/query-state";
import { useToast } from "../ui/toast";
import { useErrorText } from "../ui/use-error-text";
import { useWatched } from "../ui/use-watched";
import { AroundMessagesContext, type MessageCommands, useSteadyValue } from "./around-messages";
import { Composer } from "./composer";
import { ConversationHeader } from "./conversation-header";
import { MessageList, type MessageListHandle } from "./message-list";
import { type MessageDialog, OpenChatContext } from "./open-chat";
import { RefusedChanges } from "./remedies";
import { TypingIndicator } from "./typing";
import { Unopened } from "./unopened";
import { useOwnParty } from "./use-own-party";
import { useBlock } from "./use-preferences";
import { WritingClosed } from "./writing-closed";

const MessageDialogs = lazyDialog(() => import("./message-dialogs").then((module) => module.MessageDialogs));

export function ConversationPane({ conversationId, messageId }: { conversationId: string; messageId: string | null }) {
  const session = useSession();
  const timeline = useMemo(
    () => withWaitingChanges(session, conversationId, createTimeline(session, conversationId)),
    [session, conversationId],
  );
  useEffect(() => timeline.start(), [timeline]);
  const { conversation: loaded, error } = useWatched(timeline);
  // The list's copy lets the member start writing before the history has come, or while offline.
  const listed = useWatched(chatListOf(session)).conversations?.find(({ id }) => id === conversationId);
  const conversation = loaded ?? listed;

  if (conversation) return <OpenConversation conversation={conversation} timeline={timeline} messageId={messageId} />;
  return error ? <Unopened error={error} onRetry={timeline.catchUp} /> : <Loading />;
}

type Props = { conversation: Conversation; timeline: Timeline; messageId: string | null };

function OpenConversation({ conversation, timeline, messageId }: Props) {
  const t = useTranslations("chat");
  const session = useSession();
  const toast = useToast();
  const errorText = useErrorText();
  const { id, kind, subject, other, names, left } = conversation;
  const readers = useReaders(subject).data;
  const rights = rightsIn(conversation, readers, useOwnParty());
  const { blocked } = useBlock(conversation);
  const attachments = useAttachments(id);
  const list = useRef<MessageListHandle>(null);
  const input = useRef<HTMLTextAreaElement>(null);
  const [editing, setEditing] = useState<ChatEntry | null>(null);
  const [dialog, setDialog] = useState<MessageDialog | null>(null);
  const deleted = other !== null && names[other] === null;
  const active = !left && !blocked && !deleted;
  const writable = active && rights.may.send;

  const commands = useMemo(
    (): MessageCommands => ({
      jumpTo(target) {
        timeline.showMessage(target).then(
          () => list.current?.show(target),
          (error: unknown) =>
            toast(isAppError(error, "not_found", "invalid_input") ? t("messageGone") : errorText(error), {
              tone: "danger",
            }),
        );
      },
      showDialog: setDialog,
      reply(entry) {
        setEditing(null);
        void draftsOf(session).change(id, { replyToId: entry.id });
        input.current?.focus();
      },
      edit(entry) {
        setEditing(entry);
        input.current?.focus();
      },
    }),
    [session, id, timeline, toast, errorText, t],
  );
  const followLink = useEffectEvent(commands.jumpTo);
  useEffect(() => {
    if (messageId) followLink(messageId);
  }, [messageId]);

  // Whoever added a newcomer may have been cut off before passing on the group's name. The next to look tries again.
  const introduce = useEffectEvent(() => void introduceGroup(session, conversation).catch(() => undefined));
  useEffect(() => {
    if (kind === "group") introduce();
  }, [kind]);

  // A deletion changes nothing in the chat itself: the news comes with the other side's keys.
  const otherGone = readers?.readers.some(({ party, state }) => party === other && state === "gone") ?? false;
  useEffect(() => {
    if (otherGone) void timeline.catchUp();
  }, [otherGone, timeline]);

  const chat = { conversation, rights, active };
  const around = useSteadyValue(chat, commands);

  return (
    <OpenChatContext value={chat}>
      <FileDrop onFiles={(files) => writable && attachments.add(files)} className="flex min-h-0 flex-1 flex-col">
        <ConversationHeader readers={readers?.readers ?? []} />
        <AroundMessagesContext value={around}>
          <MessageList
            ref={list}
            timeline={timeline}
            keyring={kind === "group" ? (readers?.keyring ?? null) : null}
            linked={messageId !== null}
          />
        </AroundMessagesContext>
        <RefusedChanges conversationId={id} />
        <TypingIndicator />
        {writable ? (
          <Composer
            input={input}
            timeline={timeline}
            attachments={attachments}
            editing={editing}
            onEdited={() => setEditing(null)}
            onSent={() => list.current?.showLatest()}
          />
        ) : (
          <WritingClosed blocked={blocked && !deleted} deleted={deleted} />
        )}
      </FileDrop>
      {dialog && <MessageDialogs {...dialog} onClose={() => setDialog(null)} />}
    </OpenChatContext>
  );
}
