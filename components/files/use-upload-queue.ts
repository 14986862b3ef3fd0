import { createUploadQueue } from "@/client/files/upload-queue";
import { perSession } from "@/client/per-session";
import { useSession } from "../session/session";
import { useWatched } from "../ui/use-watched";
import { warnOnLeaving } from "../ui/warn-on-leaving";

const queueOf = perSession((session) => {
  const queue = createUploadQueue(session);
  let stopWarning: (() => void) | undefined;
  queue.subscribe(() => {
    stopWarning?.();
    if (queue.get().some(({ state }) => state === "sending")) stopWarning = warnOnLeaving();
  });
  return queue;
});

/** The uploads of the Files page. They go on while the member looks at something else. */
export function useUploadQueue() {
  const queue = queueOf(useSession());
  return { queue, uploads: useWatched(queue) };
}
