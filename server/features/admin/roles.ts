import { roleTopic } from "@/protocol/admin/members";
import { type MemberRole, placeFor, type StaffTeam, staffTeams } from "@/protocol/admin/roles";
import { AppError } from "@/protocol/errors";
import { holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { type PartyId, person } from "@/protocol/party";
import { audit } from "@/server/core/audit/record";
import { endLinksIssuedBy } from "@/server/core/auth/invitations";
import type { MemberContext } from "@/server/core/context/context";
import { appendToKeyring } from "@/server/core/keyrings/append";
import { ensureCurrent } from "@/server/core/keyrings/check-change";
import { liveKeyring } from "@/server/core/keyrings/logs";
import { managersWithKeys } from "@/server/core/keyrings/managers";
import { publish } from "@/server/core/live/publish";
import type { Transaction } from "@/server/platform/db/client";
import { changingMember, refuseLastAdmin } from "./last-admin";
import { lockMember } from "./status";

type RoleChange = { memberId: string; role: MemberRole; changes: (KeyringChange | null)[] };

const placeOf = (keyring: Keyring, party: PartyId) => holderAt(keyring, party)?.role ?? null;

/** The team as it stands after the change, which may move this one member and nobody else. */
async function changeTeam(tx: Transaction, ctx: MemberContext, team: StaffTeam, party: PartyId, change: KeyringChange) {
  const { before, after } = await appendToKeyring(tx, ctx, team, change);
  const others = [...after.tenures.keys()].filter((other) => other !== party);
  if (!before || others.some((other) => placeOf(before, other) !== placeOf(after, other))) {
    throw new AppError("staff_keys_mismatch");
  }
  return after;
}

/** The role and the member's places in the staff teams change together or not at all. */
export function changeRole(ctx: MemberContext, { memberId, role, changes }: RoleChange) {
  const party = person(memberId);
  return changingMember(ctx, memberId, async (tx) => {
    const was = await lockMember(tx, memberId, "active", "deactivated");
    if (was.status === "deactivated" && role !== "member") throw new AppError("member_status_changed");
    if (role !== "admin") await refuseLastAdmin(tx, memberId);

    for (const [index, team] of staffTeams.entries()) {
      const change = changes[index];
      const keyring = change ? await changeTeam(tx, ctx, team, party, change) : await liveKeyring(tx, ctx, team);
      const matches = keyring !== null && placeOf(keyring, party) === placeFor(role, team);
      // With no change sent, the client may simply have read the roster before another admin altered it.
      if (!change) ensureCurrent(matches);
      if (!matches) throw new AppError("staff_keys_mismatch");
      if ((await managersWithKeys(tx, keyring)).length === 0) throw new AppError("successor_without_keys");
    }

    if (was.role === role && changes.every((change) => !change)) return;
    await tx.member.updateMany({ where: { id: memberId }, data: { role } });
    if (role !== "admin") await endLinksIssuedBy(tx, memberId);
    await publish(tx, { members: [memberId] }, roleTopic, { role });
    await audit(tx, ctx, {
      action: "member.role_changed",
      subjectId: memberId,
      details: { before: was.role, after: role },
    });
  });
}
