/** Times in a page, by its own clock. Both pages of a pair share the machine's, through `timeOrigin`. */
import type { Locator, Page } from "@playwright/test";

/** Starts watching for so many elements to hold a text. `shownAt` gives the time of the frame that first has them. */
export async function watchFor(page: Page, selector: string, text: string, count = 1) {
  const watch = await page.evaluateHandle(
    (wanted) => ({
      shownAt: new Promise<number>((resolve, reject) => {
        setTimeout(() => reject(new Error(`"${wanted.text}" did not appear in ${wanted.selector}`)), 30_000);
        const observer = new MutationObserver(() => {
          const found = [...document.querySelectorAll(wanted.selector)].filter(
            (element) =>
              element.textContent.includes(wanted.text) && element.checkVisibility({ visibilityProperty: true }),
          );
          if (found.length < wanted.count) return;
          observer.disconnect();
          // A message posted from a frame's callback is handled once that frame has been laid out and painted.
          const { port1, port2 } = new MessageChannel();
          port1.addEventListener("message", () => resolve(performance.timeOrigin + performance.now()));
          port1.start();
          requestAnimationFrame(() => port2.postMessage(null));
        });
        observer.observe(document.body, { childList: true, subtree: true, characterData: true, attributes: true });
      }),
    }),
    { selector, text, count },
  );
  return { shownAt: () => watch.evaluate(({ shownAt }) => shownAt) };
}

/** Presses with the mouse, and gives the time of the click. */
export async function press(target: Locator): Promise<number> {
  const watch = await target.evaluateHandle((element) => ({
    pressedAt: new Promise<number>((resolve) => {
      element.addEventListener("click", (event) => resolve(performance.timeOrigin + event.timeStamp), { once: true });
    }),
  }));
  await target.click();
  return watch.evaluate(({ pressedAt }) => pressedAt);
}

/** The longest chain of requests, scripts included, in which each began after the one before it had ended. */
export async function roundTripsBetween(page: Page, from: number, until: number): Promise<number> {
  const requests = await page.evaluate(() =>
    performance.getEntriesByType("resource").map(({ name, startTime, duration }) => ({
      name,
      start: performance.timeOrigin + startTime,
      end: performance.timeOrigin + startTime + duration,
    })),
  );
  let trips = 0;
  let free = from;
  for (const { start, end } of requests.sort((a, b) => a.end - b.end)) {
    if (start < free || end > until) continue;
    trips++;
    free = end;
  }
  return trips;
}
