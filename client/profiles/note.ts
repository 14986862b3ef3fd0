import { profileNote } from "@/protocol/profiles/kinds";
import { loadNote } from "../sealed/note";
import type { Session } from "../session";

export const loadProfileNote = (session: Session, memberId: string) =>
  loadNote(session, profileNote, { id: memberId, facts: { memberId } });
