import { createUploadQueue, type UploadQueue } from "@/client/files/upload-queue";
import { perSession } from "@/client/per-session";
import type { Session } from "@/client/session";
import { useSession } from "../session/session";
import { useWatched } from "../ui/use-watched";
import { warnOnLeaving } from "./warn-on-leaving";

const queuesOf = perSession(() => new Map<string, UploadQueue>());

function queueAt(session: Session, place: string): UploadQueue {
  const queues = queuesOf(session);
  const existing = queues.get(place);
  if (existing) return existing;

  const queue = createUploadQueue(session);
  let stopWarning: (() => void) | undefined;
  queue.subscribe(() => {
    stopWarning?.();
    if (queue.get().some(({ state }) => state === "sending")) stopWarning = warnOnLeaving();
  });
  queues.set(place, queue);
  return queue;
}

/** The uploads of one page or conversation. They go on while the member looks at something else. */
export function useUploadQueue(place: string) {
  const queue = queueAt(useSession(), place);
  return { queue, uploads: useWatched(queue) };
}
