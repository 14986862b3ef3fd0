import { useEffect, useState, useSyncExternalStore } from "react";
import { chatListOf } from "@/client/chat/chat-list";
import type { TimelineState } from "@/client/chat/timeline";
import { useSession } from "../session/session";
import { useOpenChat } from "./open-chat";

/** Scrolling through many unread messages tells the server now and then, not at each one. */
const whileScrollingMs = 400;
const roundingPx = 2;

function onVisibility(listener: () => void) {
  document.addEventListener("visibilitychange", listener);
  return () => document.removeEventListener("visibilitychange", listener);
}

/** The position of the last message that is on the screen to its end, or that fills the screen. */
function lastShownIn(scroller: HTMLElement): number {
  const view = scroller.getBoundingClientRect();
  const row = [...scroller.querySelectorAll<HTMLElement>("[data-position]")].findLast((element) => {
    const { top, bottom } = element.getBoundingClientRect();
    const shown = bottom <= view.bottom + roundingPx || top <= view.top + roundingPx;
    // A row is hidden until it has been measured, and its place is a guess until then.
    return shown && getComputedStyle(element).visibility === "visible";
  });
  return Number(row?.dataset.position ?? 0);
}

/** How far the member has seen the open chat, which is how far it is marked as read. */
export function useReading({ entries, hasOlder, hasNewer, unread }: TimelineState) {
  const session = useSession();
  const { id, readPosition, lastChange } = useOpenChat().conversation;
  const hidden = useSyncExternalStore(onVisibility, () => document.hidden);
  const [seen, setSeen] = useState(0);
  const through = Math.max(seen, readPosition);
  const writtenAfter = (after: number) =>
    entries
      .slice(entries.findLastIndex(({ position }) => position <= after) + 1)
      .filter(({ type, authorId }) => type === "text" && authorId !== session.member.id);
  const unseen = writtenAfter(through);
  const startsLate = unread && hasOlder && (entries[0]?.position ?? 0) > unread.after + 1;

  const last = entries.at(-1)?.position ?? 0;
  const finished = unseen.length === 0 && !hasNewer;
  // Nothing that follows the last message counts as unread.
  const read = seen > 0 && finished && !hidden ? last : Math.min(seen, last);
  useEffect(() => {
    const mark = () => chatListOf(session).markRead(id, read);
    if (finished) return mark();
    const timer = setTimeout(mark, whileScrollingMs);
    return () => clearTimeout(timer);
  }, [session, id, read, finished]);

  return {
    hidden,
    through,
    writtenAfter,
    /** What others have written since, as far as it is loaded. */
    unseen,
    /** Where the unread messages begin, if the first of them are not loaded. */
    unloadedAfter: startsLate && writtenAfter(unread.after).length < unread.count ? unread.after : null,
    look(scroller: HTMLElement) {
      const shown = hidden ? 0 : lastShownIn(scroller);
      if (shown > seen) setSeen(shown);
    },
    /** The member has chosen to go to the end. */
    skipAll: () => setSeen(lastChange),
  };
}
