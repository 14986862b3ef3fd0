import type { Viewer } from "../context";

export const moderates = (viewer: Viewer) => viewer.role !== "member";

/** The private posts that a member may fetch. */
export const readableBy = (viewer: Viewer) => (moderates(viewer) ? {} : { authorId: viewer.memberId });
