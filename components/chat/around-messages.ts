import { replaceEqualDeep } from "@tanstack/react-query";
import { createContext, use, useMemo, useState } from "react";
import type { Conversation } from "@/client/chat/conversations";
import type { ChatEntry } from "@/client/chat/entries";
import type { Rights } from "@/client/chat/rights";
import type { MessageDialog, OpenChat } from "./open-chat";

type Facts = {
  conversation: Pick<Conversation, "id" | "subject" | "kind" | "names">;
  rights: Rights;
  active: boolean;
};

export type MessageCommands = {
  reply(entry: ChatEntry): void;
  edit(entry: ChatEntry): void;
  jumpTo(messageId: string): void;
  showDialog(dialog: MessageDialog): void;
};

/** What a message needs of its chat. Unlike `OpenChat` it stays the same when another arrives, so none is drawn again. */
export const AroundMessagesContext = createContext<(Facts & MessageCommands) | null>(null);

/** The context's value, which changes only when one of its facts does. */
export function useSteadyValue(
  { conversation: { id, subject, kind, names }, rights, active }: OpenChat,
  commands: MessageCommands,
) {
  const now: Facts = { conversation: { id, subject, kind, names }, rights, active };
  const [kept, setKept] = useState(now);
  const facts = replaceEqualDeep(kept, now);
  if (facts !== kept) setKept(facts);
  return useMemo(() => ({ ...facts, ...commands }), [facts, commands]);
}

export function useAroundMessages() {
  const around = use(AroundMessagesContext);
  if (!around) throw new Error("No conversation is open");
  return around;
}
