import { everydayTypes } from "@/protocol/ledger/payment";
import type { MemberContext } from "@/server/core/context/context";
import { readSpike } from "./failures";
import { activeAdmins } from "./last-admin";
import { countMembers } from "./members";

/** What an admin should hear of on any page. Asked often, so each query stops at its first rows. */
export async function readAttention({ db, viewer }: MemberContext) {
  const select = { id: true };
  const others = { id: { not: viewer.memberId } };
  const [awaitingApproval, failures, otherAdmin, otherMember, invited, message, payment] = await Promise.all([
    countMembers(db, "awaitingApproval"),
    readSpike(db),
    db.member.findFirst({ where: { ...others, ...activeAdmins }, select }),
    db.member.findFirst({ where: { ...others, status: "active" }, select }),
    db.member.findFirst({ where: { ...others, status: { in: ["active", "invited"] } }, select }),
    db.message.findFirst({ select }),
    db.payment.findFirst({ where: { imported: false, type: { in: [...everydayTypes] } }, select }),
  ]);
  return {
    awaitingApproval,
    failures,
    /** Only once there is someone to name. */
    soleAdmin: !otherAdmin && otherMember !== null,
    firstSteps: { invite: invited !== null, chat: message !== null, pay: payment !== null },
  };
}
