import { useSyncExternalStore } from "react";
import { createUploadQueue, type UploadQueue } from "@/client/files/upload-queue";
import type { Session } from "@/client/session";
import { useSession } from "../session/session";
import { warnOnLeaving } from "./warn-on-leaving";

const queuesBySession = new WeakMap<Session, Map<string, UploadQueue>>();

function queueAt(session: Session, place: string): UploadQueue {
  const queues = queuesBySession.get(session) ?? new Map<string, UploadQueue>();
  const existing = queues.get(place);
  if (existing) return existing;

  const queue = createUploadQueue(session);
  let stopWarning: (() => void) | undefined;
  queue.subscribe(() => {
    stopWarning?.();
    if (queue.get().some(({ state }) => state === "sending")) stopWarning = warnOnLeaving();
  });
  queuesBySession.set(session, queues.set(place, queue));
  return queue;
}

/** The uploads of one page or conversation. They go on while the member looks at something else. */
export function useUploadQueue(place: string) {
  const queue = queueAt(useSession(), place);
  return { queue, uploads: useSyncExternalStore(queue.subscribe, queue.get) };
}
