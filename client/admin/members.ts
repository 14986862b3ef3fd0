/** The admin's steps that involve keys. The rest are plain calls on `api.admin`. */
import { type MemberRole, placeFor, staffTeams } from "@/protocol/admin/roles";
import { person } from "@/protocol/party";
import type { Edit } from "../keyrings/plan";
import type { Session } from "../session";

/** The staff teams change in the same step: a newcomer gets their history, and a leaver is rotated out. */
export async function changeRole({ api, keyrings }: Session, memberId: string, role: MemberRole): Promise<void> {
  // In a new community the teams may not exist yet.
  await keyrings.upkeep();
  const party = person(memberId);
  const plans = staffTeams.map((subject) => {
    const place = placeFor(role, subject);
    const edits: Edit[] = place
      ? [
          { type: "add", holders: [{ party, role: place }] },
          { type: "role", party, role: place },
        ]
      : [{ type: "remove", party }];
    return { subject, edits };
  });
  await keyrings.changeAll(plans, (changes) => api.admin.changeRole.mutate({ memberId, role, changes }));
}

/** The step itself has happened by then, and whichever holder is next online does what is left. */
const tendTeams = ({ keyrings }: Session) => keyrings.upkeep().catch(() => undefined);

/** Also rotates the teams that the admin shares with them, rather than leave that to the next holder online. */
export async function deactivate(session: Session, memberId: string): Promise<void> {
  await session.api.admin.deactivate.mutate({ memberId });
  await tendTeams(session);
}

export async function reactivate(session: Session, memberId: string): Promise<void> {
  await session.api.admin.reactivate.mutate({ memberId });
  await tendTeams(session);
}
