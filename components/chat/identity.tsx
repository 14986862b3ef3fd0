/** How a conversation is named and pictured. */
import { Building2, NotebookPen, Users } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Conversation } from "@/client/chat/conversations";
import { memberIdOf } from "@/protocol/party";
import { Avatar } from "../ui/avatar";

export function useChatTitle(): (conversation: Conversation) => string {
  const t = useTranslations("chat");
  return ({ kind, other, names, details }) => {
    if (kind === "group") return details?.ok ? details.content.name : t("unnamedGroup");
    return other ? (names[other] ?? t("formerMember")) : t("noteToSelf");
  };
}

export function ChatAvatar({ conversation }: { conversation: Conversation }) {
  const title = useChatTitle()(conversation);
  const { id, kind, other } = conversation;
  const memberId = other && memberIdOf(other);
  if (memberId) return <Avatar id={memberId} name={title} />;
  return <Avatar id={id} name={title} icon={{ group: Users, self: NotebookPen, direct: Building2 }[kind]} />;
}
