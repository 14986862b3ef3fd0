import type { Session } from "../session";
import { watched } from "../watched";
import { type Change, withChanges } from "./changes";
import { outboxOf } from "./outbox";
import type { Timeline } from "./timeline";

/** The timeline as it will be once the member's edits, reactions and deletions have gone out. */
export function withWaitingChanges(session: Session, conversationId: string, timeline: Timeline): Timeline {
  const outbox = outboxOf(session);
  const state = watched(timeline.get());
  /** The server has these, but the timeline may not have heard. */
  let made: { change: Change; askedFor: boolean }[] = [];

  function show() {
    const known = timeline.get();
    if (!known.error) made = made.filter(({ askedFor }) => !askedFor);
    const waiting = outbox.get().changes.filter(({ chat, stuck }) => chat.id === conversationId && !stuck);
    const changes = [...made, ...waiting].map(({ change }) => change);
    if (changes.length === 0) return state.set(known);
    const changed = (entries: typeof known.entries) =>
      entries.flatMap((entry) => withChanges(entry, changes, session.member) ?? []);
    const quoted = new Map(changed([...known.quoted.values()]).map((entry) => [entry.id, entry]));
    state.set({ ...known, entries: changed(known.entries), quoted });
  }

  /** A message whose answer was lost before it got stuck has arrived after all, and has no row to be dealt with in. */
  function dropArrived() {
    for (const { id, stuck } of outbox.get().waiting) {
      if (stuck && timeline.get().entries.some((entry) => entry.id === id)) void outbox.discard(id);
    }
  }

  return {
    ...timeline,
    get: state.get,
    subscribe: state.subscribe,
    start() {
      const stops = [
        timeline.subscribe(show),
        outbox.subscribe(show),
        outbox.onChanged(({ chat, change }) => {
          if (chat.id !== conversationId) return;
          const one = { change, askedFor: false };
          made.push(one);
          void timeline.catchUp().then(() => {
            one.askedFor = true;
            show();
          });
        }),
        timeline.subscribe(dropArrived),
        timeline.start(),
      ];
      return () => stops.forEach((stop) => stop());
    },
  };
}
