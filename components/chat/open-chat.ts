import { createContext, use } from "react";
import type { Conversation } from "@/client/chat/conversations";
import type { ChatEntry } from "@/client/chat/entries";
import type { Rights } from "@/client/chat/rights";

/** What the parts of an open conversation share. */
export type OpenChat = {
  conversation: Conversation;
  rights: Rights;
  /** False where the member has left, or the other side is blocked or deleted. */
  active: boolean;
};

/** These are shown by the pane: a row may be scrolled out of existence while its dialog is open. */
export type MessageDialog = { name: "report" | "receipts"; entry: ChatEntry };

export const OpenChatContext = createContext<OpenChat | null>(null);

export function useOpenChat(): OpenChat {
  const chat = use(OpenChatContext);
  if (!chat) throw new Error("No conversation is open");
  return chat;
}
