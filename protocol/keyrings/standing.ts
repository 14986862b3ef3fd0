/** Whether a person may speak in a keyring: the one rule for log entries and envelopes alike. */
import type { Bytes } from "../bytes";
import type { Hash } from "../crypto/hash";
import { AppError } from "../errors";
import { isPartyId, memberIdOf } from "../party";
import { type Holder, holderAt, type Keyring, type Locate, type Place, placeIn } from "./keyring";

/** @throws AppError `verification_failed` */
export function ensure(condition: unknown): asserts condition {
  if (!condition) throw new AppError("verification_failed");
}

export type Signer = { memberId: string; place: Place };

/** The person whose generation this is. @throws AppError `verification_failed` */
export function findSigner(locate: Locate, generationId: Hash): Signer {
  const place = locate(generationId);
  ensure(place?.entry.generation.id === generationId);
  const memberId = memberIdOf(place.keyring.subject);
  ensure(memberId);
  return { memberId, place };
}

/** @throws AppError `verification_failed` */
export async function checkSignature(signer: Signer, signature: Bytes, message: Bytes): Promise<void> {
  ensure(await signer.place.entry.generation.verify?.(signature, message));
}

/**
 * The holder that a party's keyring, as it was at `own`, stands as. Keys older than the ones that the log names do not
 * count, so a stolen key or a removed team member cannot speak once the keyring has moved on.
 */
function holderFor(keyring: Pick<Keyring, "tenures">, position: number, own: Place): Holder {
  ensure(isPartyId(own.keyring.subject));
  const holder = holderAt(keyring, own.keyring.subject, position);
  ensure(holder?.generation && holder.keyring === own.keyring.id);
  const named = placeIn(own.keyring, holder.generation);
  ensure(named && named.position <= own.position);
  return holder;
}

/**
 * The holder that the signer stands as at a position: themselves, or the team whose head is `via`.
 * @throws AppError `verification_failed`
 */
export function standingOf(
  locate: Locate,
  keyring: Pick<Keyring, "tenures">,
  position: number,
  signer: Signer,
  via: Hash | null,
): Holder {
  if (via === null) return holderFor(keyring, position, signer.place);
  const team = locate(via);
  ensure(team?.keyring.kind === "team");
  holderFor(team.keyring, team.position, signer.place);
  return holderFor(keyring, position, team);
}
