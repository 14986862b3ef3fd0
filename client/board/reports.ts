/**
 * A report carries copies of a message's files, which the reporter uploads under new keys. So the sender can neither take
 * them away nor notice, and the server is not told which message was reported.
 */
import type { Report } from "@/protocol/board/kinds";
import { isAppError } from "@/protocol/errors";
import type { Attachment } from "@/protocol/files/attachment";
import { limits } from "@/protocol/limits";
import { readFile } from "../files/download";
import { discardUpload, uploadFile } from "../files/upload";
import type { Session } from "../session";

/** Nothing where trying again would not help. A sender must not be able to stop a report by spoiling their file. */
async function copyOf(session: Session, file: Attachment): Promise<Attachment | undefined> {
  if (file.sizeBytes > limits.reportedFileBytes) return undefined;
  try {
    const content = new File([await readFile(session, file)], file.name, { type: file.type });
    return { ...(await uploadFile(session, content)), thumbnail: file.thumbnail };
  } catch (error) {
    if (isAppError(error, "not_found", "file_missing", "file_damaged", "file_too_large", "quota_exceeded"))
      return undefined;
    throw error;
  }
}

/** One report on one message. However often it is tried, each file is copied once. */
export function draftReport(session: Session, { attachments: files = [], ...quoted }: Report) {
  const copies = new Map<Attachment, Attachment>();
  return {
    /** A file that is not copied goes as its name and preview. */
    async prepare({ withCopies = true } = {}): Promise<Report> {
      if (files.length === 0) return quoted;
      const report: Required<Report> = { ...quoted, attachments: [], leftOut: [] };
      for (const file of files) {
        const copy = withCopies && (copies.get(file) ?? (await copyOf(session, file)));
        if (copy) {
          copies.set(file, copy);
          report.attachments.push(copy);
        } else report.leftOut.push({ name: file.name, thumbnail: file.thumbnail });
      }
      return report;
    },

    /** Frees the room of the copies that no report has taken. */
    async discard(): Promise<void> {
      const made = [...copies.values()];
      copies.clear();
      await Promise.all(made.map(({ id }) => discardUpload(session, id)));
    },
  };
}
