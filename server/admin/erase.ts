import { person } from "@/protocol/party";
import type { Context } from "../context";
import type { Transaction } from "../db/client";
import { noteHolderChange } from "../keyrings/notify";
import { refuseLastAdmin } from "./last-admin";

/**
 * Leaves only an anonymous party. Call it first in the transaction; the caller audits.
 * @throws AppError `last_admin`, or a feature's own refusal.
 */
export async function eraseMember(tx: Transaction, ctx: Context, memberId: string): Promise<void> {
  await refuseLastAdmin(tx, memberId);
  await noteHolderChange(tx, person(memberId));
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
