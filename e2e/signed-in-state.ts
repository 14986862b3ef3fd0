import type { Session } from "../client/session";
import type { ServerProcess } from "../testing/server-process";

/**
 * A browser context's `storageState`, made of what a real sign-in or sign-up left on a Node device: its cookie and its
 * wrapped account key. The page resumes from them as it does after a reload, which saves stretching the password again.
 * The device's encrypted store stays behind, so the browser knows as little as a new one does.
 */
export async function signedInState(server: ServerProcess, session: Session) {
  const { origin, hostname } = new URL(server.url);
  const cookie = { domain: hostname, path: "/", expires: -1, httpOnly: true, secure: false, sameSite: "Lax" } as const;
  const records = [{ key: "unlock", value: await session.storage.get("unlock") }];
  const device = { name: "device", autoIncrement: false, indexes: [], records };
  return {
    cookies: [{ ...cookie, ...server.cookieOf(session) }],
    origins: [{ origin, localStorage: [], indexedDB: [{ name: "quiet-hours", version: 1, stores: [device] }] }],
  };
}
