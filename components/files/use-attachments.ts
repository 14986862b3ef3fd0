import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { useToast } from "../ui/toast";
import { useErrorText } from "../ui/use-error-text";
import { makeThumbnail } from "./thumbnail";
import { useUploadQueue } from "./use-upload-queue";

/** The files of the message that is being written in one conversation. Each uploads as soon as it is added. */
export function useAttachments(conversationKey: string) {
  const toast = useToast();
  const errorText = useErrorText();
  const { queue, uploads } = useUploadQueue(`chat ${conversationKey}`);
  const limit = limits.attachmentsPerMessage;
  const tooManyText = () => errorText(new AppError("too_many_attachments", { limit }));
  const done = uploads.filter(({ state }) => state === "done");

  return {
    uploads,
    ready: done.flatMap(({ result }) => result ?? []),
    /** Why the message cannot go, when taking one back has brought more files than fit. */
    excessText: uploads.length > limit ? tooManyText() : undefined,
    /** Sending now would leave a file behind. */
    busy: done.length < uploads.length || uploads.length > limit,
    add(files: File[]) {
      const room = Math.max(0, limit - queue.get().length);
      if (files.length > room) toast(tooManyText(), { tone: "danger" });
      for (const file of files.slice(0, room)) {
        queue.add(file, async (stored) => ({ ...stored, thumbnail: await makeThumbnail(file) }));
      }
    },
    /** For a file of a message that was taken back. */
    putBack: queue.hold,
    /** Call once a message has taken the `ready` files. Any that were added since stay. */
    clear: () => queue.forget(done.map(({ key }) => key)),
  };
}

export type Attachments = ReturnType<typeof useAttachments>;
