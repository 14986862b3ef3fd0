import { AppError } from "@/protocol/errors";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { person } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { readCommunity } from "../community/community";
import { publish } from "../live/publish";

/**
 * Keeps the account key exactly when the member's own log says "assisted", and within the admin's policy.
 * @param newAccountKey Whether the vault has just been put under a key that the server never held.
 * @returns Whether custody changed.
 */
export async function mirrorCustody(
  tx: Transaction,
  memberId: string,
  { custody }: Keyring,
  { custodyKey, newAccountKey }: { custodyKey?: string; newAccountKey: boolean },
): Promise<boolean> {
  const before = await tx.credential.findUniqueOrThrow({ where: { memberId }, select: { custody: true } });
  const changed = before.custody !== custody;
  const needsKey = custody === "assisted" && (changed || newAccountKey);
  if (needsKey !== (custodyKey !== undefined)) throw new AppError("invalid_input");
  if (changed && custody === "private" && !newAccountKey) throw new AppError("invalid_input");
  if (changed && custody === "assisted" && (await readCommunity(tx)).settings.custody === "privateOnly") {
    throw new AppError("assisted_custody_refused");
  }
  if (changed || needsKey) {
    await tx.credential.updateMany({ where: { memberId }, data: { custody, custodyKey: custodyKey ?? null } });
  }
  // Anyone may be about to write to them for the first time, under a line that promises more than is now true.
  if (changed && custody === "assisted") await publish(tx, "everyone", keyringTopic, { subject: person(memberId) });
  return changed;
}

/** For new keys, and for leaving custody. @throws AppError `assisted_custody_required` */
export async function checkPrivateAllowed(tx: Transaction, custody: Keyring["custody"]): Promise<void> {
  if (custody === "private" && (await readCommunity(tx)).settings.custody === "assistedRequired") {
    throw new AppError("assisted_custody_required");
  }
}
