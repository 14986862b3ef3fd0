import {
  Archive,
  ArchiveRestore,
  ArrowLeft,
  Ban,
  Bell,
  BellOff,
  Eraser,
  HandCoins,
  Timer,
  UserRound,
  Users,
} from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Reader } from "@/client/keyrings/readers";
import { memberIdOf } from "@/protocol/party";
import { WhoCanRead } from "../sealed/who-can-read";
import { useSession } from "../session/session";
import { Badge } from "../ui/badge";
import { IconButton } from "../ui/button";
import { useConfirm } from "../ui/confirm";
import { lazyDialog } from "../ui/lazy";
import { Menu } from "../ui/menu";
import { useToastedAction } from "../ui/use-action";
import { ChatAvatar, useChatTitle } from "./identity";
import { showChat } from "./navigation";
import { useOpenChat } from "./open-chat";
import { useBlock } from "./use-preferences";
import { useTimerText } from "./use-timer-text";

const GroupDialog = lazyDialog(() => import("./groups/group-dialog").then((module) => module.GroupDialog));
const PayDialog = lazyDialog(() => import("../ledger/pay-dialog").then((module) => module.PayDialog));
const TimerDialog = lazyDialog(() => import("./timer-dialog").then((module) => module.TimerDialog));

export function ConversationHeader({ readers }: { readers: Reader[] }) {
  const t = useTranslations("chat");
  const { chat } = useSession().api;
  const router = useRouter();
  const confirm = useConfirm();
  const timerText = useTimerText();
  const { conversation, rights, active } = useOpenChat();
  const { id: conversationId, kind, subject, seat, other, muted, archived, timerSeconds, lastChange } = conversation;
  const title = useChatTitle()(conversation);
  const memberId = other && memberIdOf(other);
  const { blockableId, blocked } = useBlock(conversation);
  const [dialog, setDialog] = useState<"group" | "timer" | "pay" | "request" | null>(null);
  const close = () => setDialog(null);

  const { run } = useToastedAction(async (action: () => Promise<unknown>, question?: "clear" | "block") => {
    const label = question && t(`menu.${question}`);
    const asked = label && {
      title: label,
      body: t(`menu.${question}Body`, { name: title }),
      confirmLabel: label,
      danger: true,
    };
    if (!asked || (await confirm(asked))) await action();
  });
  const changeView = (change: { muted?: boolean; archived?: boolean; clearThrough?: number }) => () =>
    chat.changeView.mutate({ conversationId, ...change });

  return (
    <header className="flex items-center gap-2 border-b bg-surface px-2 py-2 lg:px-4">
      <IconButton
        label={t("allChats")}
        icon={ArrowLeft}
        size="sm"
        className="lg:hidden"
        onClick={() => showChat("/chat")}
      />
      <span className="me-1 flex max-sm:hidden">
        <ChatAvatar conversation={conversation} />
      </span>
      <div className="flex min-w-0 flex-1 flex-col max-sm:[&>button]:text-xs [&>button>span]:line-clamp-2">
        <div className="flex items-center gap-2">
          <h2 dir="auto" className="truncate text-lg/tight font-semibold">
            {title}
          </h2>
          {timerSeconds !== null && (
            <span className="shrink-0">
              <Badge icon={Timer}>
                <span className="sr-only">{t("timer.label")} </span>
                {timerText(timerSeconds)}
              </Badge>
            </span>
          )}
        </div>
        <WhoCanRead subject={subject} label={conversation.left ? t("closed.readersThen") : undefined} />
      </div>
      {other && active && (
        <Menu
          label={t("hours.label")}
          icon={HandCoins}
          items={[
            { label: t("hours.pay"), onSelect: () => setDialog("pay") },
            { label: t("hours.request"), onSelect: () => setDialog("request") },
          ]}
        />
      )}
      {kind === "group" && <IconButton label={t("group.details")} icon={Users} onClick={() => setDialog("group")} />}
      <Menu
        label={t("menu.label")}
        items={[
          memberId !== null && {
            label: t("menu.profile"),
            icon: UserRound,
            onSelect: () => router.push(`/members/${memberId}`),
          },
          active && rights.may.edit && { label: t("timer.title"), icon: Timer, onSelect: () => setDialog("timer") },
          {
            label: t(muted ? "menu.unmute" : "menu.mute"),
            icon: muted ? Bell : BellOff,
            onSelect: () => void run(changeView({ muted: !muted })),
          },
          {
            label: t(archived ? "menu.unarchive" : "menu.archive"),
            icon: archived ? ArchiveRestore : Archive,
            onSelect: () => void run(changeView({ archived: !archived })),
          },
          {
            label: t("menu.clear"),
            icon: Eraser,
            danger: true,
            onSelect: () => void run(changeView({ clearThrough: lastChange }), "clear"),
          },
          blockableId !== null && {
            label: t(blocked ? "menu.unblock" : "menu.block"),
            icon: Ban,
            danger: !blocked,
            onSelect: () =>
              void run(
                () => chat.setBlocked.mutate({ memberId: blockableId, blocked: !blocked }),
                blocked ? undefined : "block",
              ),
          },
        ]}
      />
      {dialog === "group" && <GroupDialog group={conversation} rights={rights} readers={readers} onClose={close} />}
      {other && (dialog === "pay" || dialog === "request") && (
        <PayDialog open mode={dialog} own={seat} other={{ party: other, name: title }} onClose={close} />
      )}
      {dialog === "timer" && <TimerDialog onClose={close} />}
    </header>
  );
}
