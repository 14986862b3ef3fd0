/** A generation's secret, wrapped for one generation of one holder. */
import * as z from "zod";
import { concat, fixedBase64Schema, fromBase64, toBase64 } from "../bytes";
import { type Hash, hashSchema, labelled } from "../crypto/hash";
import type { Secret } from "../crypto/secret";
import { unwrap, type UnwrappingKey, wrap, WRAPPED_BYTES, type WrappingKey } from "../crypto/wrapping";
import { type PartyId, partyIdSchema } from "../party";
import { commitmentOf } from "./generation";
import { type Generation, holdersOf, type Keyring } from "./keyring";
import { ensure } from "./standing";

const GRANT_VERSION = 1;

export const grantSchema = z.object({
  generationId: hashSchema,
  party: partyIdSchema,
  holderGenerationId: hashSchema,
  // A first byte of 1 is "A" and one of Q to f in base64url.
  wrapped: fixedBase64Schema(1 + WRAPPED_BYTES).regex(/^A[Q-Za-f]/),
});
export type Grant = z.infer<typeof grantSchema>;

export const grantAddressSchema = grantSchema.omit({ wrapped: true });
export type GrantAddress = z.infer<typeof grantAddressSchema>;

export const addressOf = (grant: GrantAddress) => `${grant.generationId} ${grant.party} ${grant.holderGenerationId}`;

/** Several senders can each fill one address, and one sender can put the same bytes at many. */
export const grantKey = (grant: Grant) => `${addressOf(grant)} ${grant.wrapped}`;

function info(communityId: string, keyringId: Hash, { generationId, party, holderGenerationId }: GrantAddress) {
  return labelled("grant", communityId, keyringId, generationId, party, holderGenerationId);
}

export async function makeGrant(
  communityId: string,
  keyringId: Hash,
  address: GrantAddress,
  holderKey: WrappingKey,
  secret: Secret,
): Promise<Grant> {
  const wrapped = await wrap(holderKey, info(communityId, keyringId, address), secret);
  return { ...address, wrapped: toBase64(concat(Uint8Array.of(GRANT_VERSION), wrapped)) };
}

/**
 * Anyone can wrap for a public key, so the secret counts only if it is the one that the signed log commits to.
 * @throws AppError `verification_failed` or `malformed`
 */
export async function openGrant(
  communityId: string,
  keyringId: Hash,
  generation: Pick<Generation, "commitment">,
  grant: Grant,
  holderKey: UnwrappingKey,
): Promise<Secret> {
  const bytes = fromBase64(grant.wrapped);
  ensure(bytes[0] === GRANT_VERSION);
  const secret = await unwrap(holderKey, info(communityId, keyringId, grant), bytes.subarray(1));
  ensure(commitmentOf(secret) === generation.commitment);
  return secret;
}

/** The grants that must accompany the entries from `position` on: each new generation, for all who are entitled to it. */
export function newGrantsOwed(keyring: Keyring, position: number): GrantAddress[] {
  const made = keyring.generations.filter((generation) => generation.position >= position);
  return holdersOf(keyring).flatMap(({ party, generation: holderGenerationId, since }) => {
    if (!holderGenerationId) return [];
    return made
      .filter(({ number }) => number >= since)
      .map(({ id }) => ({ generationId: id, party, holderGenerationId }));
  });
}

/** The generations numbered from `since` up to, but without, `until`. */
type History = { party: PartyId; holderGenerationId: Hash; since: number; until: number };

/** The earlier generations that are due to those whom the entries from `position` on let in. They may follow later. */
export function historyOwed(keyring: Keyring, position: number): History[] {
  const until = keyring.generations.findLastIndex((generation) => generation.position < position) + 1;
  return holdersOf(keyring).flatMap(({ party, generation: holderGenerationId, since, admittedAt }) =>
    holderGenerationId && admittedAt >= position && since < until ? [{ party, holderGenerationId, since, until }] : [],
  );
}

/** At most `most` generations of a holder's history, the newest that it has. */
export function grantsIn(keyring: Keyring, { since, until, ...holder }: History, most = Infinity): GrantAddress[] {
  return keyring.generations
    .slice(Math.max(since, until - most), until)
    .map(({ id }) => ({ ...holder, generationId: id }));
}

/** All the grants that the entries from `position` on call for, history included. */
export function grantsOwed(keyring: Keyring, position: number): GrantAddress[] {
  const history = historyOwed(keyring, position).flatMap((due) => grantsIn(keyring, due));
  return [...history, ...newGrantsOwed(keyring, position)];
}
