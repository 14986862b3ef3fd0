import { groupCircle } from "@/protocol/chat/conversation";
import { isAppError } from "@/protocol/errors";
import { documentCircle } from "@/protocol/files/kinds";
import type { Subject } from "@/protocol/party";
import { readConversation } from "./chat/conversations";
import { listDocuments } from "./files/documents";
import { visibleName } from "./files/names";
import type { Session } from "./session";

/** The sealed name of the group or file that a circle is for. Null if the member cannot read it. */
export async function circleName(session: Session, subject: Subject) {
  const id = subject.slice(subject.lastIndexOf(":") + 1);
  try {
    if (subject === groupCircle(id)) {
      const { details } = await readConversation(session, id);
      if (details?.ok) return { of: "group" as const, name: details.content.name };
    } else if (subject === documentCircle(id)) {
      const details = (await listDocuments(session, { id })).documents[0]?.details;
      if (details?.ok) return { of: "file" as const, name: visibleName(details.content.name) };
    }
  } catch (error) {
    if (!isAppError(error, "not_found")) throw error;
  }
  return null;
}
