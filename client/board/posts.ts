import type { PostDraft } from "@/protocol/board/post";
import { isAppError } from "@/protocol/errors";
import type { Session } from "../session";

/** Safe to repeat under the same id. If an earlier try arrived and the form has changed since, the post follows the form. */
export async function publishPost({ api }: Session, draft: PostDraft): Promise<void> {
  try {
    await api.board.create.mutate(draft);
  } catch (error) {
    if (!isAppError(error, "id_reused")) throw error;
    await api.board.edit.mutate(draft);
  }
}
