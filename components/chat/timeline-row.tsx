import clsx from "clsx";
import { memo } from "react";
import { useNow, useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import type { Row } from "@/client/chat/rows";
import type { Dealing } from "@/client/ledger/dealings";
import { mostUnreadCounted } from "@/protocol/chat/conversation";
import { DAY_MS, MINUTE_MS } from "@/protocol/durations";
import { lazyPart } from "../ui/lazy";
import { useDateText } from "../ui/date-time";
import { Message } from "./message";
import { EntryNotice, RosterNotice } from "./notices";
import { useOpenChat } from "./open-chat";
import { PendingMessage } from "./pending-message";

const DealingCard = lazyPart(() => import("../ledger/dealing-card").then((module) => module.DealingCard));

function DayHeading({ at }: { at: string }) {
  const t = useTranslations("chat.timeline");
  const dateText = useDateText();
  const now = useNow({ updateInterval: MINUTE_MS });
  const day = dateText(at, "day");
  const isDaysAgo = (days: number) => day === dateText(new Date(now.getTime() - days * DAY_MS), "day");
  return (
    <h3 className="pt-4 pb-1 text-center text-sm font-medium text-muted">
      {isDaysAgo(0) ? t("today") : isDaysAgo(1) ? t("yesterday") : day}
    </h3>
  );
}

type Props = {
  row: Row<Dealing>;
  quoted: Map<string, ChatEntry>;
  entries: ChatEntry[];
  readByOthers: number;
  highlighted: boolean;
};

function RowContent({ row, quoted, entries, readByOthers }: Omit<Props, "highlighted">) {
  const t = useTranslations("chat.timeline");
  const { seat } = useOpenChat().conversation;
  switch (row.kind) {
    case "day":
      return <DayHeading at={row.at} />;
    case "unread":
      return (
        <p className="flex items-center gap-3 pt-3 pb-1 text-sm font-semibold text-accent before:h-px before:flex-1 before:bg-accent/40 after:h-px after:flex-1 after:bg-accent/40">
          {row.count < mostUnreadCounted ? t("unread", { count: row.count }) : t("manyUnread")}
        </p>
      );
    case "notice":
      return <EntryNotice entry={row.entry} />;
    case "roster":
      return <RosterNotice change={row.change} />;
    case "message":
      return (
        <Message
          entry={row.entry}
          continues={row.continues}
          quoted={quoted.get(row.entry.replyToId ?? "")}
          read={row.entry.position <= readByOthers}
        />
      );
    case "pending": {
      const { replyToId } = row.item.message;
      return (
        <PendingMessage
          item={row.item}
          continues={row.continues}
          quoted={replyToId ? entries.findLast(({ id }) => id === replyToId) : undefined}
        />
      );
    }
    case "dealing":
      return (
        <div className="mx-auto max-w-sm pt-2.5">
          <DealingCard dealing={row.dealing} ownParty={seat} />
        </div>
      );
  }
}

export const TimelineRow = memo(function TimelineRow({ highlighted, ...props }: Props) {
  return (
    <div
      data-position={"entry" in props.row ? props.row.entry.position : undefined}
      aria-current={highlighted || undefined}
      className={clsx("px-3 pb-px transition-colors duration-500", highlighted && "bg-accent-soft")}
    >
      <div className="mx-auto max-w-4xl">
        <RowContent {...props} />
      </div>
    </div>
  );
});
