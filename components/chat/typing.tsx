import { useEffect, useRef, useState } from "react";
import { useFormatter, useTranslations } from "use-intl";
import { typingTopic } from "@/protocol/chat/topics";
import { useSession } from "../session/session";
import { useLive } from "../session/use-live";
import { useOpenChat } from "./open-chat";
import { usePreferences } from "./use-preferences";

const announceEveryMs = 4000;
const shownMs = 6000;
const mostNamed = 2;

/** `typed` tells the others now and then. After `stopped`, the next key tells them at once. */
export function useTypingAnnouncer() {
  const { api } = useSession();
  const { id, kind } = useOpenChat().conversation;
  const enabled = usePreferences().data?.typingIndicators && kind !== "self";
  const quietUntilMs = useRef(0);
  return {
    typed() {
      if (!enabled || performance.now() < quietUntilMs.current) return;
      quietUntilMs.current = performance.now() + announceEveryMs;
      // A courtesy that is not worth an error.
      api.chat.typing.mutate({ conversationId: id }).catch(() => undefined);
    },
    stopped() {
      quietUntilMs.current = 0;
    },
  };
}

type Typist = { memberId: string; name: string; afterChange: number; untilMs: number };

export function TypingIndicator() {
  const t = useTranslations("chat.typing");
  const format = useFormatter();
  const { member } = useSession();
  const { id, lastEntry } = useOpenChat().conversation;
  const enabled = usePreferences().data?.typingIndicators;
  const [typists, setTypists] = useState<Typist[]>([]);

  useLive(typingTopic, ({ conversationId, ...typist }) => {
    if (conversationId !== id || typist.memberId === member.id) return;
    const untilMs = performance.now() + shownMs;
    setTypists((all) => [...all.filter(({ memberId }) => memberId !== typist.memberId), { ...typist, untilMs }]);
  });
  useEffect(() => {
    const [first] = typists;
    if (!first) return;
    const timer = setTimeout(
      () => setTypists((all) => all.filter((other) => other !== first)),
      first.untilMs - performance.now(),
    );
    return () => clearTimeout(timer);
  }, [typists]);

  const hasSent = ({ memberId, afterChange }: Typist) =>
    lastEntry?.authorId === memberId && lastEntry.position > afterChange;
  const names = enabled ? typists.filter((typist) => !hasSent(typist)).map(({ name }) => name) : [];
  return (
    <p className="mx-auto h-6 w-full max-w-4xl shrink-0 truncate px-4 text-sm text-muted">
      {names.length > mostNamed
        ? t("several")
        : names.length > 0 && t("named", { count: names.length, names: format.list(names) })}
    </p>
  );
}
