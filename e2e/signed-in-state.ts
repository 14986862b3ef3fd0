import type { Page } from "@playwright/test";
import type { Session } from "../client/session";
import type { ServerProcess } from "../testing/server-process";

/** Runs in the page. Playwright's own `storageState` does not wait for the commit, and now and then loses the record. */
const keepOnDevice = (unlock) =>
  new Promise((resolve, reject) => {
    const opening = indexedDB.open("quiet-hours");
    opening.onupgradeneeded = () => opening.result.createObjectStore("device").put(unlock, "unlock");
    opening.onerror = () => reject(opening.error);
    // This comes only once the transaction that made the store has committed.
    opening.onsuccess = () => resolve(opening.result.close());
  });

/**
 * Gives a new browser what a real sign-in or sign-up left on a Node device: its cookie and its wrapped account key. A page
 * resumes from them as it does after a reload, which saves stretching the password again. The device's encrypted store
 * stays behind, so the browser knows as little as a new one does.
 */
export async function copySignedInState(server: ServerProcess, session: Session, page: Page) {
  await page.context().addCookies([{ ...server.cookieOf(session), url: server.url, httpOnly: true, sameSite: "Lax" }]);
  await page.goto("/healthz");
  await page.evaluate(keepOnDevice, await session.storage.get("unlock"));
}
