import { staffTeams } from "@/protocol/admin/roles";
import { AppError } from "@/protocol/errors";
import { person } from "@/protocol/party";
import { lockStanding } from "@/server/core/access/standing";
import type { Context } from "@/server/core/context/context";
import { isOnlyManagerWithKeys } from "@/server/core/keyrings/managers";
import { noteHolderChange } from "@/server/core/keyrings/notify";
import { eraseNotesAbout } from "@/server/core/sealed/notes";
import type { Transaction } from "@/server/platform/db/client";
import { refuseLastAdmin } from "./last-admin";

/**
 * Leaves only an anonymous party. Call it first in the transaction; the caller audits.
 * @throws AppError `last_admin`, `successor_without_keys`, or a feature's own refusal.
 */
export async function eraseMember(tx: Transaction, ctx: Context, memberId: string): Promise<void> {
  await lockStanding(tx, memberId);
  await refuseLastAdmin(tx, memberId);
  for (const team of staffTeams) {
    if (await isOnlyManagerWithKeys(tx, ctx, team, memberId)) throw new AppError("successor_without_keys");
  }
  await noteHolderChange(tx, person(memberId));
  await eraseNotesAbout(tx, ctx, memberId);
  for (const feature of ctx.features) await feature.eraseMember?.(tx, ctx, memberId);
  await tx.member.updateMany({
    where: { id: memberId },
    data: {
      status: "deleted",
      role: "member",
      name: "",
      searchName: "",
      email: null,
      emailIndex: null,
      addressIndex: null,
      emailUnchecked: false,
      phone: null,
      address: null,
      locale: null,
      timeZone: null,
    },
  });
}
