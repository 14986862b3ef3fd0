import { type Metadata, withoutMetadata } from "@/client/files/pictures/picture";
import { takeTurns } from "@/client/in-turn";
import type { Thumbnail } from "@/protocol/files/attachment";
import { makeThumbnail } from "./thumbnail";

type Prepared = { file: File; thumbnail?: Thumbnail; metadata?: Metadata };

/** Ten photos are never in memory together. */
const inTurn = takeTurns();

/**
 * What to send in a chat for a chosen file: a photo without its location and camera data, unless it is to go `untouched`,
 * and a thumbnail where it is safe to draw one. It needs no network.
 * @throws AppError `file_unreadable`
 */
export function prepareAttachment(chosen: File, { untouched = false } = {}): Promise<Prepared> {
  return inTurn(async () => {
    const { file, metadata, drawable } = await withoutMetadata(chosen);
    const thumbnail = drawable ? await makeThumbnail(file) : undefined;
    return untouched && metadata === "removed"
      ? { file: chosen, thumbnail, metadata: "kept" }
      : { file, thumbnail, metadata };
  });
}
