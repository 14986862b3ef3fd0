import { useEffect } from "react";
import { outboxOf } from "@/client/chat/outbox";
import { type UnsentFile, unsentFilesOf } from "@/client/chat/unsent-files";
import { type Metadata, withoutMetadata } from "@/client/files/pictures/picture";
import { takeTurns } from "@/client/in-turn";
import { AppError } from "@/protocol/errors";
import type { Thumbnail } from "@/protocol/files/attachment";
import { limits } from "@/protocol/limits";
import { useSession } from "../session/session";
import { useToast } from "../ui/toast";
import { useErrorText } from "../ui/use-error-text";
import { useWatched } from "../ui/use-watched";
import { makeThumbnail } from "./thumbnail";

/** The files of the message that is being written in one conversation. */
export function useAttachments(conversationId: string) {
  const toast = useToast();
  const errorText = useErrorText();
  const session = useSession();
  const unsent = unsentFilesOf(session);
  const taken = new Set(useWatched(outboxOf(session)).waiting.flatMap(({ unsentFileIds }) => unsentFileIds));
  const files = useWatched(unsent).filter(({ id, chatId }) => chatId === conversationId && !taken.has(id));
  const limit = limits.attachmentsPerMessage;
  const tooManyText = () => errorText(new AppError("too_many_attachments", { limit }));

  // An upload that a reload cut off starts again.
  useEffect(() => {
    for (const { id, state } of files) if (state === "waiting") void unsent.uploaded(id);
  });

  return {
    files,
    /** Why the message cannot go, when taking one back has brought more files than fit. */
    excessText: files.length > limit ? tooManyText() : undefined,
    /** The member has yet to see, or to deal with, what became of a file. One that is still uploading can be sent. */
    busy: files.length > limit || files.some(({ preparing, state }) => preparing || state === "failed"),
    add(chosen: File[]) {
      const room = Math.max(0, limit - files.length);
      if (chosen.length > room) toast(tooManyText(), { tone: "danger" });
      for (const file of chosen.slice(0, room)) unsent.add(conversationId, file, prepareAttachment);
    },
    retry: ({ id }: UnsentFile) => void unsent.uploaded(id),
    remove: ({ id }: UnsentFile) => void unsent.remove(id),
    setUntouched({ id }: UnsentFile, untouched: boolean) {
      unsent.prepareAgain(id, (chosen) => prepareAttachment(chosen, { untouched }), untouched ? "kept" : "removed");
    },
  };
}

export type Attachments = ReturnType<typeof useAttachments>;

type Prepared = { file: File; thumbnail?: Thumbnail; metadata?: Metadata };

/** Ten photos are never in memory together. */
const inTurn = takeTurns();

/**
 * What to send in a chat for a chosen file: a photo without its location and camera data, unless it is to go `untouched`,
 * and a thumbnail where it is safe to draw one. It needs no network.
 * @throws AppError `file_unreadable`
 */
function prepareAttachment(chosen: File, { untouched = false } = {}): Promise<Prepared> {
  return inTurn(async () => {
    const { file, metadata, drawable } = await withoutMetadata(chosen);
    const thumbnail = drawable ? await makeThumbnail(file) : undefined;
    return untouched && metadata === "removed"
      ? { file: chosen, thumbnail, metadata: "kept" }
      : { file, thumbnail, metadata };
  });
}
