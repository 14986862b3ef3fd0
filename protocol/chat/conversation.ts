/** A conversation is named by its circle, so who takes part follows from what its messages are bound to. */
import type { Action } from "../keyrings/entry";
import { fixedCircle, isFixed, managedCircle, type PartyId } from "../party";

/** With one party twice, a note to self. */
export const directCircle = (one: PartyId, other: PartyId) => fixedCircle("direct", one, other);

export const groupCircle = (conversationId: string) => managedCircle("group", conversationId);

export const isGroup = (subject: string) => !isFixed(subject);

/** Whether a conversation with this id can have this circle. */
export const isCircleOf = (conversationId: string, subject: string) =>
  subject.startsWith("fixed:direct:") || subject === groupCircle(conversationId);

const day = 24 * 60 * 60;

/** How long disappearing messages can be set to last. */
export const timerChoicesSeconds = [30, 5 * 60, 60 * 60, 8 * 60 * 60, day, 7 * day, 28 * day];

/** Counting stops here, so that a long backlog costs no more than a short one. */
export const mostUnreadCounted = 100;

/** The changes to a group's log that show in its timeline. The others only keep its keys usable. */
export const shownActions: Action["type"][] = ["create", "add", "remove", "role", "rules"];
