import type { CommunitySettings } from "@/protocol/community-settings";
import { DAY_MS, fromNow } from "@/protocol/durations";
import { person } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";

/** The server's clock decides, so a device whose clock is wrong neither rotates for ever nor never. */
export async function isRotationDue(tx: Transaction, memberId: string, { rotationAgeDays }: CommunitySettings) {
  if (rotationAgeDays === 0) return false;
  const where = { liveSubject: person(memberId), rotatedAt: { lt: fromNow(-rotationAgeDays * DAY_MS) } };
  return (await tx.keyring.count({ where })) > 0;
}
