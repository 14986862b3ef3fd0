import { randomUUID } from "node:crypto";
import type { Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { deliverMail } from "./deliver";
import { mailEnabled } from "./enabled";
import type { MailValues } from "./render";

/** With both, it goes to `to` in the member's language. */
type Recipient = { memberId: string; to?: string } | { memberId?: string; to: string };

type Mail = Recipient & {
  /** The texts are `mail.<template>.subject` and `.body`. */
  template: string;
  /** Never sealed content. `community`, `url` and the member's `name` are there already. */
  values?: MailValues;
};

/** Sends once the transaction commits. False, with nothing queued, if mail is off or the member has no address. */
export async function queueMail(
  tx: Transaction,
  ctx: Context,
  { memberId, to, template, values }: Mail,
): Promise<boolean> {
  if (!(await mailEnabled(tx))) return false;
  if (to === undefined && (await tx.member.count({ where: { id: memberId, email: { not: null } } })) === 0)
    return false;
  const id = randomUUID();
  await tx.outgoingMail.createMany({
    data: { id, memberId, recipient: to, template, values: JSON.stringify(values ?? {}) },
  });
  await ctx.jobs.enqueue(tx, deliverMail, id);
  return true;
}
