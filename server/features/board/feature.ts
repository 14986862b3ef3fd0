import { boardTopic } from "@/protocol/board/post";
import type { Feature } from "@/server/core/context/feature";
import { publish } from "@/server/core/live/publish";
import { boardSources } from "./readers";

export const boardFeature: Feature = {
  sources: boardSources,

  /** What they replied as a moderator stays: it is part of someone else's history. */
  async eraseMember(tx, _ctx, authorId) {
    await tx.post.deleteMany({ where: { authorId } });
    await tx.privatePost.deleteMany({ where: { authorId } });
    await publish(tx, "everyone", boardTopic, {});
  },
};
