/** How a conversation is named and pictured. */
import { Building2, NotebookPen, Users } from "lucide-react";
import { useTranslations } from "use-intl";
import type { Conversation } from "@/client/chat/conversations";
import { warningFor } from "@/client/sealed/opened";
import { memberIdOf } from "@/protocol/party";
import { Avatar } from "../ui/avatar";

export function useChatTitle(): (conversation: Conversation) => string {
  const t = useTranslations("chat");
  const marks = useTranslations("keys.marks");
  return ({ kind, other, names, details }) => {
    if (kind !== "group") return other ? (names[other] ?? t("formerMember")) : t("noteToSelf");
    if (!details?.ok) return t("unnamedGroup");
    // The warning goes first, where a long name cannot push it out of sight.
    const warning = warningFor(details);
    return warning ? `${marks(warning)}: ${details.content.name}` : details.content.name;
  };
}

export function ChatAvatar({ conversation }: { conversation: Conversation }) {
  const title = useChatTitle()(conversation);
  const { id, kind, other } = conversation;
  const memberId = other && memberIdOf(other);
  if (memberId) return <Avatar id={memberId} name={title} />;
  return <Avatar id={id} name={title} icon={{ group: Users, self: NotebookPen, direct: Building2 }[kind]} />;
}
