import { ArrowDown, ArrowUp, Lock } from "lucide-react";
import {
  type Ref,
  useDeferredValue,
  useEffect,
  useEffectEvent,
  useImperativeHandle,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { useTranslations } from "use-intl";
import { Virtualizer, type VirtualizerHandle } from "virtua";
import { chatListOf } from "@/client/chat/chat-list";
import type { Timeline } from "@/client/chat/timeline";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { useDealings } from "../ledger/use-dealings";
import { useSession } from "../session/session";
import { CountBadge } from "../ui/badge";
import { Button, IconButton } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { ErrorState, Loading } from "../ui/query-state";
import { useAction, useToastedAction } from "../ui/use-action";
import { useWatched } from "../ui/use-watched";
import { useOpenChat } from "./open-chat";
import { TimelineRow } from "./timeline-row";
import { useReading } from "./use-reading";
import { useRows } from "./use-rows";

export type MessageListHandle = { show(key: string): void; showLatest(): void };

/** This near the end, the list follows new messages. */
const followingPx = 48;
/** This near an edge, the next page is fetched. */
const preloadPx = 1200;
const highlightMs = 2500;

/** The list's count, which follows what is read here. */
function UnreadBelow({ conversationId }: { conversationId: string }) {
  const t = useTranslations("chat.timeline");
  const { conversations } = useWatched(chatListOf(useSession()));
  const count = conversations?.find(({ id }) => id === conversationId)?.unread ?? 0;
  return <CountBadge count={count} label={t("unread", { count })} />;
}

type Props = {
  ref: Ref<MessageListHandle>;
  timeline: Timeline;
  keyring: Keyring | null;
  /** A link named the message to start at. */
  linked: boolean;
};

export function MessageList({ ref, timeline, keyring, linked }: Props) {
  const t = useTranslations("chat.timeline");
  const { conversation } = useOpenChat();
  const state = useWatched(timeline);
  const dealings = useDealings(conversation.seat, conversation.other);
  const { entries, hasOlder, hasNewer } = state;
  const reading = useReading(state);
  // More than a screenful that arrived at once, or while the member was away.
  const [backlogAfter, setBacklogAfter] = useState<number | null>(null);
  // It may still be arriving, so it is counted as it grows.
  const backlogCount = backlogAfter === null ? 0 : reading.writtenAfter(backlogAfter).length;
  const backlog = useMemo(
    () => (backlogAfter === null ? null : { after: backlogAfter, count: backlogCount }),
    [backlogAfter, backlogCount],
  );
  const unread = backlog ?? state.unread;
  const { rows, shifted } = useRows({ ...state, unread }, keyring, dealings.items);
  // The first screenful is drawn before what lies beyond it.
  const drawn = useDeferredValue(entries.length > 0);
  const scroller = useRef<HTMLDivElement>(null);
  const list = useRef<VirtualizerHandle>(null);
  const lastOffsetPx = useRef(0);
  const [following, setFollowing] = useState(true);
  const [target, setTarget] = useState<{ key: string } | null>(null);
  const [unreadAbove, setUnreadAbove] = useState<boolean | "seen">(false);
  const paging = useAction((load: () => Promise<void>) => load());
  // Apart from `paging`, which drops a call while a page is on its way.
  const moving = useToastedAction((move: () => Promise<void>) => move());
  const atLatest = following && !hasNewer;
  const [moved, setMoved] = useState(false);
  const unreadBeyond = moved ? null : reading.unloadedAfter;
  const firstUnseen = unreadBeyond === null ? reading.unseen[0] : undefined;
  const unseenIndex = firstUnseen ? rows.findLastIndex(({ key }) => key === firstUnseen.id) : -1;
  const marked = rows[unseenIndex - 1]?.kind === "unread";
  /** Following never scrolls this row off the top. */
  const stopIndex = marked ? unseenIndex - 1 : unseenIndex;

  function show(key: string) {
    setMoved(true);
    setFollowing(false);
    setTarget({ key });
  }
  function showLatest() {
    setMoved(true);
    setBacklogAfter(null);
    reading.skipAll();
    setTarget(null);
    if (hasNewer) void moving.run(() => timeline.showLatest().then(() => setFollowing(true)));
    else setFollowing(true);
  }
  useImperativeHandle(ref, () => ({ show, showLatest }));

  function stopAtUnseen() {
    setFollowing(false);
    setUnreadAbove("seen");
    if (marked) return;
    setBacklogAfter(reading.through);
    show("unread");
  }

  /** Looks at where the list stands. Following ends on scrolling up, and when what is unseen outgrows the screen. */
  function look() {
    if (!scroller.current || !list.current) return;
    const { scrollTop, scrollHeight, clientHeight } = scroller.current;
    const belowPx = scrollHeight - clientHeight - scrollTop;
    if (belowPx < followingPx) setFollowing(!hasNewer);
    else if (scrollTop < lastOffsetPx.current) setFollowing(false);
    lastOffsetPx.current = scrollTop;

    if (atLatest && stopIndex >= 0 && belowPx >= followingPx) {
      if (scrollTop >= Math.floor(list.current.getItemOffset(stopIndex)) - 1) stopAtUnseen();
    } else if (unreadBeyond === null) reading.look(scroller.current);

    if (unread && unreadAbove !== "seen" && scrollTop > 0) {
      const marker = rows.findIndex(({ kind }) => kind === "unread");
      const above = marker < 0 ? hasOlder : marker < list.current.findItemIndex(scrollTop);
      setUnreadAbove(above || (unreadAbove ? "seen" : false));
    }
    const dealingsRunOut = !hasOlder || (dealings.items[0]?.at ?? "") > (entries[0]?.createdAt ?? "");
    if (dealings.hasMore && dealingsRunOut && scrollTop < preloadPx && !following) dealings.loadMore();
    if (paging.error) return;
    if (hasOlder && scrollTop < preloadPx && (!following || belowPx < followingPx)) void paging.run(timeline.loadOlder);
    else if (hasNewer && belowPx < preloadPx) void paging.run(timeline.loadNewer);
  }

  function follow() {
    if (!atLatest || rows.length === 0) return;
    if (stopIndex >= 0) list.current?.scrollToIndex(stopIndex, { align: "start" });
    else list.current?.scrollToIndex(rows.length - 1, { align: "end" });
  }
  const onRows = useEffectEvent(follow);
  useLayoutEffect(() => onRows(), [rows, atLatest, stopIndex]);
  const [resizes, setResizes] = useState(0);
  function onResize() {
    follow();
    // Rows that have just been measured may be in sight without any scrolling.
    if (firstUnseen) setResizes(resizes + 1);
  }
  const onSettled = useEffectEvent(look);
  useEffect(() => {
    const frame = requestAnimationFrame(() => onSettled());
    return () => cancelAnimationFrame(frame);
  }, [rows, paging.pending, target, following, resizes, reading.hidden]);

  const targetIndex = target ? rows.findIndex(({ key }) => key === target.key) : -1;
  const found = targetIndex < 0 ? null : target;
  const align = target?.key === "unread" ? "start" : "center";
  const onFound = useEffectEvent(() => list.current?.scrollToIndex(targetIndex, { align }));
  useLayoutEffect(() => {
    if (!found) return;
    onFound();
    const timer = setTimeout(() => setTarget(null), highlightMs);
    return () => clearTimeout(timer);
  }, [found]);

  async function showUnread(after: number) {
    setFollowing(false);
    await timeline.showAfter(after);
    setUnreadAbove("seen");
    show("unread");
  }
  const onUnreadBeyond = useEffectEvent((after: number) => void moving.run(() => showUnread(after)));
  const startAfter = linked ? null : unreadBeyond;
  useEffect(() => {
    if (startAfter !== null) onUnreadBeyond(startAfter);
  }, [startAfter]);

  const error = paging.error ?? (state.conversation ? null : state.error);
  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <div
        ref={scroller}
        role="log"
        tabIndex={0}
        aria-label={t("label")}
        // Rows come and go while the member scrolls back, and those are no news.
        aria-live={atLatest ? "polite" : "off"}
        className="flex min-h-0 flex-1 flex-col overflow-x-hidden overflow-y-auto -outline-offset-2 [overflow-anchor:none]"
      >
        <div className="flex grow">
          {!state.conversation && !state.error && rows.length === 0 && <Loading />}
          {state.conversation && rows.length === 0 && (
            <EmptyState icon={Lock} title={t("emptyTitle")}>
              {t(conversation.kind === "self" ? "emptySelf" : "emptyBody")}
            </EmptyState>
          )}
        </div>
        <Virtualizer
          ref={list}
          data={rows}
          shift={shifted}
          bufferSize={drawn ? preloadPx : 0}
          onScroll={look}
          onResize={onResize}
        >
          {(row) => (
            <TimelineRow
              key={row.key}
              row={row}
              quoted={state.quoted}
              entries={entries}
              readByOthers={state.readByOthers}
              highlighted={row.key === target?.key}
            />
          )}
        </Virtualizer>
      </div>
      <div className="pointer-events-none absolute inset-x-3 top-3 flex flex-col items-center gap-2 *:pointer-events-auto">
        {error ? <ErrorState error={error} onRetry={() => paging.run(timeline.catchUp)} /> : null}
        {unread && unreadAbove === true && (
          <Button
            size="sm"
            icon={ArrowUp}
            className="shadow-float"
            onClick={() => moving.run(() => showUnread(unread.after))}
          >
            {t("firstUnread")}
          </Button>
        )}
      </div>
      {!atLatest && (
        <div className="absolute end-4 bottom-2 flex flex-col items-center gap-1">
          <UnreadBelow conversationId={conversation.id} />
          <IconButton
            variant="secondary"
            label={t("latest")}
            icon={ArrowDown}
            className="shadow-float"
            onClick={showLatest}
          />
        </div>
      )}
    </div>
  );
}
