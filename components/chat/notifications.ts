/** Browser notifications, which each device opts into by itself. */
import type { Session } from "@/client/session";

const key = "notifications";

export const canNotify = () => "Notification" in window;

export async function wantsNotifications({ store }: Session): Promise<boolean> {
  return canNotify() && Notification.permission === "granted" && (await store.get(key)) === true;
}

/** Gives whether they are now on: the browser may refuse. */
export async function setNotifications(session: Session, wanted: boolean): Promise<boolean> {
  if (wanted) await Notification.requestPermission();
  await session.store.set(key, wanted);
  return wantsNotifications(session);
}

/** The system keeps what it shows, so `title` must hold nothing sealed. Tabs that use the same tag show one between them. */
export function notify(title: string, tag: string, onClick: () => void) {
  try {
    const notification = new Notification(title, { tag, icon: "/icon-192.png" });
    notification.addEventListener("click", () => {
      window.focus();
      notification.close();
      onClick();
    });
  } catch {
    // Phones show notifications only for a service worker. The badge and the title still tell.
  }
}
