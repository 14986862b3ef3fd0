/** A deleted member's files go, but their names and previews are inside signed content, which the server cannot cut. */
import type { Opened } from "./opened";

/** `removedFiles` counts the attachments that went with their sender's account. */
export type Shown<Content> = Content & { removedFiles?: number };

export function withoutFiles<Content>(opened: Opened<Content>): Opened<Content> {
  if (!opened.ok) return opened;
  const { content } = opened;
  if (typeof content !== "object" || content === null || !("attachments" in content)) return opened;
  if (!Array.isArray(content.attachments)) return opened;
  return { ...opened, content: { ...content, attachments: undefined, removedFiles: content.attachments.length } };
}

export function removedFilesIn(content: unknown): number {
  const count = typeof content === "object" && content !== null && "removedFiles" in content && content.removedFiles;
  return typeof count === "number" ? count : 0;
}
