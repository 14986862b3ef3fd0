/**
 * Makes the browser's Back close what lies over a page, such as a dialog or a second step, and stay on the page.
 *
 * All that is open shares one extra history entry with the page's address. Closing something in another way leaves that entry
 * in place, because going back by script would race with a link that is followed at that moment. The entry beneath is marked
 * instead, and Back passes over it when nothing is open.
 */
import { useEffect, useEffectEvent } from "react";

/** Returns whether it closed. */
type Close = () => boolean;

const open: Close[] = [];

const placeOf = (state: unknown) => (state instanceof Object && "place" in state ? state.place : undefined);

/** Next's own keys stay in the state, so its router takes no notice. */
const stateAt = (place: "over" | "under" | undefined): unknown => Object.assign({}, history.state, { place });

function onPopState({ state }: PopStateEvent) {
  if (placeOf(state) !== "under") return;
  const top = open.at(-1);
  const othersOpen = open.length > 1;
  // Browsers skip an entry that is pushed without a tap, so the one that exists is used again.
  if (top && (!top() || othersOpen)) return history.forward();
  history.replaceState(stateAt(undefined), "");
  if (!top) history.back();
}

/** Returns the function that ends it. It runs for as long as the page does, since a marked entry outlives a reload. */
export function followBack(): () => void {
  addEventListener("popstate", onPopState);
  return () => removeEventListener("popstate", onPopState);
}

export function useBackToClose(close: Close, isOpen = true): void {
  const onBack = useEffectEvent(close);
  useEffect(() => {
    if (!isOpen) return;
    const entry = () => onBack();
    open.push(entry);
    if (placeOf(history.state) !== "over") {
      history.replaceState(stateAt("under"), "");
      history.pushState(stateAt("over"), "");
    }
    return () => void open.splice(open.indexOf(entry), 1);
  }, [isOpen]);
}
