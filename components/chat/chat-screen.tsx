"use client";

import clsx from "clsx";
import { MessageCircle } from "lucide-react";
import { usePathname, useSearchParams } from "next/navigation";
import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { useDocumentTitle } from "../ui/document-title";
import { EmptyState } from "../ui/empty-state";
import { ChatList } from "./chat-list";
import { ConversationPane } from "./conversation-pane";
import { OpenDirect } from "./open-direct";

/** Two panes on a desktop. A phone shows the list or the chat. */
export function ChatScreen({ children }: { children: ReactNode }) {
  const t = useTranslations("chat");
  const [, , id, partnerId] = usePathname().split("/");
  const messageId = useSearchParams().get("message");
  useDocumentTitle(t("title"));

  return (
    <div className="flex min-h-56 flex-1">
      <div
        className={clsx(
          "flex min-w-0 flex-col bg-surface max-lg:flex-1 lg:w-80 lg:shrink-0 lg:border-e",
          id && "max-lg:hidden",
        )}
      >
        <ChatList openId={id} />
      </div>
      <div className={clsx("flex min-w-0 flex-1 flex-col", !id && "max-lg:hidden")}>
        {id === undefined ? (
          <EmptyState icon={MessageCircle} title={t("pick.title")}>
            {t("pick.body")}
          </EmptyState>
        ) : partnerId === undefined ? (
          <ConversationPane key={id} conversationId={id} messageId={messageId} />
        ) : (
          <OpenDirect key={partnerId} partnerId={partnerId} />
        )}
      </div>
      {children}
    </div>
  );
}
