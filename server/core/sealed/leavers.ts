/**
 * Someone who has left a circle has none of its later keys. A plain record that they still read is therefore sealed
 * under a key from their time. That gives nothing away, since until then the server has the record in the clear.
 */
import type { Hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import { type Generation, holderAt } from "@/protocol/keyrings/keyring";
import type { PartyId, Subject } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberContext } from "../context/context";
import { liveKeyring } from "../keyrings/logs";

/**
 * The newest place in the circle's log where all these readers can open an envelope, or null if none of them has left.
 * @throws AppError `leavers_would_lose` if they have no key in common.
 */
export async function headForLeavers(
  tx: Transaction,
  ctx: MemberContext,
  subject: Subject,
  readers: PartyId[],
): Promise<Hash | null> {
  const keyring = await liveKeyring(tx, ctx, subject);
  const leavers = readers.filter((party) => keyring && !holderAt(keyring, party));
  if (!keyring || leavers.length === 0) return null;

  const grants = await tx.grant.findMany({
    where: { keyringId: keyring.id, party: { in: readers } },
    select: { party: true, generationId: true },
  });
  const granted = new Set(grants.map(({ party, generationId }) => `${party} ${generationId}`));
  const opens = (party: PartyId, { id, number }: Generation) =>
    granted.has(`${party} ${id}`) || (holderAt(keyring, party)?.since ?? Infinity) <= number;
  const common = keyring.generations.findLast((generation) => readers.every((party) => opens(party, generation)));
  const firstDeparture = Math.min(...leavers.map((party) => keyring.tenures.get(party)?.at(-1)?.position ?? 0));
  const entry = keyring.entries.slice(0, firstDeparture).findLast(({ generation }) => generation.id === common?.id);
  if (!entry) throw new AppError("leavers_would_lose");
  return entry.hash;
}
