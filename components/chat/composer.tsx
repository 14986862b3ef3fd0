import { ArrowUp, Check, Pencil, Reply, X } from "lucide-react";
import { type KeyboardEvent, type RefObject, useEffect, useLayoutEffect, useState } from "react";
import { useTranslations } from "use-intl";
import { draftsOf, emptyDraft } from "@/client/chat/drafts";
import type { ChatEntry } from "@/client/chat/entries";
import { outboxOf } from "@/client/chat/outbox";
import type { Timeline } from "@/client/chat/timeline";
import { isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { memberIdOf } from "@/protocol/party";
import { AttachButton, AttachmentTray } from "../files/attachment-tray";
import type { Attachments } from "../files/use-attachments";
import { KeyNotices } from "../keyrings/key-notices";
import { usePartyNames } from "../keyrings/use-party-names";
import { usePlainChoice } from "../sealed/plain-choice";
import { useSession } from "../session/session";
import { IconButton } from "../ui/button";
import { useErrorToast } from "../ui/use-action";
import { useWatched } from "../ui/use-watched";
import { Excerpt } from "./excerpt";
import { useOpenChat } from "./open-chat";
import { useTypingAnnouncer } from "./typing";

type Props = {
  input: RefObject<HTMLTextAreaElement | null>;
  timeline: Timeline;
  attachments: Attachments;
  editing: ChatEntry | null;
  onEdited: () => void;
  onSent: () => void;
};

/** Safari ends the composition before it reports the Enter that ended it, but still gives that key this code. */
const composingKeyCode = 229;

/** Its keyboard has no Shift+Enter, so there Enter starts a line and the button sends. */
const isTouchDevice = () => matchMedia("(pointer: coarse)").matches;

/** The text of the message that is being edited, which leaves the draft as it is. */
function useEditedText(editing: ChatEntry | null) {
  const [typed, setTyped] = useState<{ of: ChatEntry | null; text: string }>();
  const original = editing?.opened?.ok ? editing.opened.content : undefined;
  return {
    original,
    text: typed?.of === editing ? typed.text : (original?.text ?? ""),
    set: (text: string) => setTyped({ of: editing, text }),
  };
}

export function Composer({ input, timeline, attachments, editing, onEdited, onSent }: Props) {
  const t = useTranslations("chat.composer");
  const session = useSession();
  const showError = useErrorToast();
  const { conversation, rights } = useOpenChat();
  const drafts = draftsOf(session);
  const draft = useWatched(drafts)[conversation.id] ?? emptyDraft;
  const edited = useEditedText(editing);
  const { entries, pending } = useWatched(timeline);
  const plain = usePlainChoice(
    "message",
    pending.findLast(({ error }) => isAppError(error, "encryption_required"))?.id,
  );
  const typing = useTypingAnnouncer();
  const organisation = memberIdOf(rights.as) === null ? rights.as : null;
  const nameOf = usePartyNames(organisation ? [organisation] : []);

  const text = editing ? edited.text : draft.text;
  const about =
    editing ?? (draft.replyToId === null ? undefined : entries.findLast(({ id }) => id === draft.replyToId));
  const excess = text.trim().length - limits.messageChars;
  const files = editing ? (edited.original?.attachments ?? []) : attachments.files;
  const ready = excess <= 0 && (text.trim() !== "" || files.length > 0) && (editing !== null || !attachments.busy);

  useLayoutEffect(() => {
    if (!input.current) return;
    input.current.style.height = "auto";
    input.current.style.height = `${input.current.scrollHeight + 2}px`;
  }, [input, text]);
  // On a phone this would put the keyboard over what the member came to read.
  useEffect(() => {
    if (!isTouchDevice()) input.current?.focus();
  }, [input]);

  function saveEdit({ id: messageId }: ChatEntry) {
    const replaces = edited.original?.text ?? "";
    if (text.trim() !== replaces)
      outboxOf(session).enqueueChange(conversation, { type: "edit", messageId, text: text.trim(), replaces });
    onEdited();
  }

  function send() {
    const message = { text: text.trim(), replyToId: draft.replyToId, as: rights.as, plainConfirmed: plain.confirmed };
    const fileIds = attachments.files.map(({ id }) => id);
    outboxOf(session).enqueue(conversation, message, fileIds);
    void drafts.change(conversation.id, emptyDraft);
    typing.stopped();
    onSent();
  }

  function submit() {
    input.current?.focus();
    if (!ready) return;
    try {
      if (editing) saveEdit(editing);
      else send();
    } catch (error) {
      showError(error);
    }
  }

  function type(typed: string) {
    if (editing) return edited.set(typed);
    void drafts.change(conversation.id, { text: typed });
    if (typed !== "") typing.typed();
  }

  const dismiss = () => (editing ? onEdited() : void drafts.change(conversation.id, { replyToId: null }));

  function onKeyDown(event: KeyboardEvent) {
    if (event.nativeEvent.isComposing || event.keyCode === composingKeyCode) return;
    if (event.key === "Escape") dismiss();
    if (event.key !== "Enter" || event.shiftKey) return;
    if (isTouchDevice() && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    submit();
  }

  const AboutIcon = editing ? Pencil : Reply;
  return (
    <div className="border-t bg-surface">
      <div className="mx-auto flex max-w-4xl flex-col gap-2 p-2">
        <KeyNotices subject={conversation.subject} />
        {(editing ?? draft.replyToId) && (
          <div className="flex items-center gap-3 rounded-control bg-sunken py-1 ps-3 pe-1 text-sm">
            <AboutIcon aria-hidden className="size-4 shrink-0 text-accent" />
            <p className="min-w-0 flex-1 truncate">
              <span className="block truncate font-semibold">
                {editing
                  ? t("editing")
                  : about?.authorName
                    ? t("replyingTo", { name: about.authorName })
                    : t("replying")}
              </span>
              {about && <Excerpt entry={about} />}
            </p>
            <IconButton label={t(editing ? "cancelEdit" : "cancelReply")} icon={X} size="sm" onClick={dismiss} />
          </div>
        )}
        {!editing && <AttachmentTray attachments={attachments} />}
        {excess > 0 && (
          <p role="alert" className="px-2 text-sm text-danger">
            {t("tooLong", { excess, limit: limits.messageChars })}
          </p>
        )}
        <div className="flex items-end gap-1.5">
          {!editing && <AttachButton attachments={attachments} />}
          <textarea
            ref={input}
            rows={1}
            dir="auto"
            autoComplete="off"
            enterKeyHint="enter"
            aria-label={t("label")}
            aria-invalid={excess > 0 || undefined}
            placeholder={organisation ? t("writingAs", { name: nameOf(organisation) }) : t("label")}
            value={text}
            onChange={(event) => type(event.target.value)}
            onKeyDown={onKeyDown}
            className="control max-h-40 resize-none rounded-3xl! px-4!"
          />
          <IconButton
            variant="primary"
            label={t(editing ? "save" : "send")}
            icon={editing ? Check : ArrowUp}
            disabled={!ready}
            onClick={submit}
          />
        </div>
        {!editing && plain.control && <div className="px-2 text-sm">{plain.control}</div>}
      </div>
    </div>
  );
}
