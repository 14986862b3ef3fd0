import { keyringTopic } from "@/protocol/keyrings/wire";
import { type PartyId, toPartyId } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import { publish } from "../live/publish";

/** One change at a time, so that none can name a holder's keys while another replaces them. Changes are rare. */
export async function lockKeyrings(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('quiet-hours/keyrings'))`;
}

/**
 * Call when a party has new keys, or a member is deactivated, reactivated or deleted. What they hold must be rotated
 * before the next write, and its other holders are told, so that they can grant or rotate.
 */
export async function noteHolderChange(tx: Transaction, party: PartyId): Promise<void> {
  await lockKeyrings(tx);
  await tx.keyring.updateMany({
    where: { stale: false, liveSubject: { not: null }, holders: { some: { party, waiting: false } } },
    data: { stale: true },
  });
  await tellFellowHolders(tx, party);
}

/** Has the party's own devices, and all who share a keyring with it, read its log again. */
export async function tellFellowHolders(tx: Transaction, party: PartyId): Promise<void> {
  const others = await tx.keyringHolder.groupBy({
    by: ["party"],
    where: { keyring: { holders: { some: { party } } } },
  });
  const parties = [party, ...others.map((holder) => toPartyId(holder.party))];
  await publish(tx, { parties }, keyringTopic, { subject: party });
}
