/** The number that two members compare to rule out a server that swapped their keys. */
import { fromBase64 } from "./bytes";
import { hash, type Hash, labelled } from "./crypto/hash";

const GROUPS_PER_PERSON = 6;
const BYTES_PER_GROUP = 5;

/** A keyring's id commits to its member and its first keys, and those sign every later one, so rotating changes nothing. */
function groupsFor(communityId: string, keyringId: Hash): string[] {
  const digest = fromBase64(hash(labelled("safety-number", communityId, keyringId)));
  return Array.from({ length: GROUPS_PER_PERSON }, (_, index) => {
    const bytes = digest.subarray(index * BYTES_PER_GROUP, (index + 1) * BYTES_PER_GROUP);
    return String(bytes.reduce((value, byte) => value * 256 + byte, 0) % 100_000).padStart(5, "0");
  });
}

/** Twelve groups of five digits, the same whichever of the two asks. */
export function safetyNumber(communityId: string, ...keyringIds: [Hash, Hash]): string[] {
  return keyringIds.sort().flatMap((id) => groupsFor(communityId, id));
}
