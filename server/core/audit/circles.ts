/**
 * Admins read the log, and who is in a chat, a group or a file's circle is not theirs to know. Stored entries cannot
 * change, so whatever would tell them is also withheld on the way out: from the list, the export and the member filter.
 */
import * as z from "zod";
import { parseDetails } from "@/protocol/audit/details";
import { memberIdOf } from "@/protocol/party";
import { type AuditEntry, Prisma } from "@/server/platform/db/generated/client";

type Facts = Pick<AuditEntry, "action" | "actorId" | "details">;

const WITHHELD = "withheld";

/** Their subject is a group or a file, whose id would link everyone who acted on it. */
const onCircles = ["group.created", "group.roster_changed", "file.sharing_changed"];

/** How the details of `keyring.changed` begin when it is about a team. Admins see who is in those. */
const ofTeam = '{"subject":"team:';

const replacesCircle = ({ action, details }: Facts) => action === "keyring.changed" && !details.startsWith(ofTeam);

/** These answer someone's reset. Resets are rare, so to name who answered is to say that the two talk. */
const answersReset = (entry: Facts) => entry.action === "keyring.history_shared" || replacesCircle(entry);

/** Whether the entry shows this member as its actor or its subject. */
export const showsMemberSql = (memberId: string) => Prisma.sql`(
  "actorId" = ${memberId} AND action <> 'keyring.history_shared'
    AND (action <> 'keyring.changed' OR starts_with(details, ${ofTeam}))
  OR "subjectId" = ${memberId} AND action <> ALL(${onCircles}::text[]))`;

/** Keeps how many they are, and whether the actor is among them. */
const withheldParties = (parties: string[], actorId: string | null) =>
  parties.map((party) => (actorId !== null && memberIdOf(party) === actorId ? party : WITHHELD));

const keyChangeSchema = z.object({ changes: z.string() });
const sharingSchema = z.object({ added: z.array(z.string()), removed: z.array(z.string()) });

/** Damaged details are withheld whole, since there is no telling which part of them names a circle. */
function shownDetails(entry: Facts): string {
  const { action, actorId, details } = entry;
  if (replacesCircle(entry)) {
    const change = keyChangeSchema.safeParse(parseDetails(details)).data;
    return change ? JSON.stringify({ subject: WITHHELD, ...change }) : WITHHELD;
  }
  if (action === "file.sharing_changed") {
    const sharing = sharingSchema.safeParse(parseDetails(details)).data;
    if (!sharing) return WITHHELD;
    const [added, removed] = [withheldParties(sharing.added, actorId), withheldParties(sharing.removed, actorId)];
    return JSON.stringify({ added, removed });
  }
  return details;
}

const nobody = { actorId: null, agent: null, address: null, addressDigest: null };

/** What takes the place of the fields that would link two members. New entries are stored this way. */
export const unlinked = (entry: Facts) => ({ details: shownDetails(entry), ...(answersReset(entry) && nobody) });

/** Turns a row into the entry that an admin may see. */
export function withoutCircles(entry: AuditEntry): AuditEntry {
  const withheld = { ...unlinked(entry), ...(onCircles.includes(entry.action) && { subjectId: null }) };
  // In place: while the server is locked, the address throws when it is read or assigned.
  return Object.defineProperties(entry, Object.getOwnPropertyDescriptors(withheld));
}
