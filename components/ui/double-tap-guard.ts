/**
 * A control that arrives under a finger which has just tapped takes no tap for a moment: "Pay" in the place of "Review",
 * or the next row of a list. Moving to another spot ends the wait at once, and the keyboard never waits.
 */

const controls = "a, button, label, summary, [role=option], [type=checkbox], [type=radio]";
/** How long after a tap its result may still arrive while the finger is there. */
const watchMs = 3000;
const waitMs = 500;
/** A phone gives a tap to a control that is this near. */
const reachPx = 16;

type Spot = { x: number; y: number };

function controlsAt({ x, y }: Spot): Element[] {
  const offsets = [-reachPx, 0, reachPx];
  const hit = offsets.flatMap((dx) => offsets.map((dy) => document.elementFromPoint(x + dx, y + dy)));
  return [...new Set(hit.map((element) => element?.closest(controls)).filter((control) => control != null))];
}

/** React may use one element for two controls, which then differ only in their words. */
const wordsOf = (control: Element) => control.getAttribute("aria-label") ?? control.textContent;

/** Returns the function that ends it. app/globals.css makes `data-arriving` take no tap. */
export function guardAgainstDoubleTaps(): () => void {
  let tapped: Spot | undefined;
  let seen = new Map<Element, string | null>();
  let watching: ReturnType<typeof setTimeout> | undefined;
  const waiting = new Map<Element, ReturnType<typeof setTimeout>>();

  function release(control: Element) {
    clearTimeout(waiting.get(control));
    waiting.delete(control);
    control.removeAttribute("data-arriving");
  }

  const observer = new MutationObserver(() => {
    for (const control of tapped ? controlsAt(tapped) : []) {
      if (seen.get(control) === wordsOf(control)) continue;
      seen.set(control, wordsOf(control));
      control.setAttribute("data-arriving", "");
      waiting.set(control, setTimeout(release, waitMs, control));
    }
  });

  function onClick({ detail, clientX: x, clientY: y }: MouseEvent) {
    if (detail === 0) return;
    tapped = { x, y };
    seen = new Map([...controlsAt(tapped), ...waiting.keys()].map((control) => [control, wordsOf(control)]));
    observer.observe(document.body, {
      subtree: true,
      childList: true,
      characterData: true,
      attributeFilter: ["open", "hidden"],
    });
    clearTimeout(watching);
    watching = setTimeout(() => observer.disconnect(), watchMs);
  }

  function forget() {
    tapped = undefined;
    observer.disconnect();
    for (const control of waiting.keys()) release(control);
  }

  function onPointer({ clientX: x, clientY: y }: PointerEvent) {
    if (tapped && Math.hypot(x - tapped.x, y - tapped.y) > 2 * reachPx) forget();
  }

  const listening = new AbortController();
  const options = { capture: true, passive: true, signal: listening.signal };
  addEventListener("click", onClick, options);
  addEventListener("pointerdown", onPointer, options);
  addEventListener("pointermove", onPointer, options);
  return () => {
    listening.abort();
    forget();
  };
}
