/** What a member's vault holds once it is decrypted. */
import * as z from "zod";
import { fixedBase64Schema } from "./bytes";
import { hashSchema } from "./crypto/hash";
import { SECRET_BYTES } from "./crypto/secret";

/** The keyring that the member accepts for a subject. Of two pins, the higher revision is the later decision. */
const pinSchema = z.object({
  keyring: hashSchema,
  verified: z.boolean(),
  revision: z.int(),
  /** Its predecessors that the member never accepted. */
  skipped: z.array(hashSchema).optional(),
});
export type Pin = z.infer<typeof pinSchema>;

export const trustSchema = z.object({
  /** How often the member has accepted that the server was restored. Heads from before that count for nothing. */
  restores: z.int(),
  /** By subject. */
  pins: z.record(z.string(), pinSchema),
  /** By keyring id: the newest entry seen. */
  heads: z.record(z.string(), z.object({ position: z.int(), hash: hashSchema })),
});
export type Trust = z.infer<typeof trustSchema>;

export const emptyTrust: Trust = { restores: 0, pins: {}, heads: {} };

export const vaultContentSchema = z.object({
  version: z.literal(1),
  /** The member's live person keyring. */
  keyringId: hashSchema,
  /** By generation id: every secret of every person keyring that this member has had and can still open. */
  secrets: z.record(z.string(), fixedBase64Schema(SECRET_BYTES)),
  trust: trustSchema,
});
export type VaultContent = z.infer<typeof vaultContentSchema>;

function highest<Value>(first: Record<string, Value>, second: Record<string, Value>, rank: (value: Value) => number) {
  const merged = { ...first };
  for (const [key, value] of Object.entries(second)) {
    const rival = merged[key];
    if (!rival || rank(value) > rank(rival)) merged[key] = value;
  }
  return merged;
}

/** What two devices have seen between them. `first` wins a tie. */
export function mergeTrust(first: Trust, second: Trust): Trust {
  const restores = Math.max(first.restores, second.restores);
  const headsOf = (trust: Trust) => (trust.restores === restores ? trust.heads : {});
  return {
    restores,
    pins: highest(first.pins, second.pins, (pin) => pin.revision),
    heads: highest(headsOf(first), headsOf(second), (head) => head.position),
  };
}

/** The open vault of a signed-in member, as the rest of the client sees it. */
export type Vault = {
  readonly content: VaultContent;
  /** Stores the changed content by compare-and-swap; on a conflict it reads again and repeats `change`. */
  update(change: (content: VaultContent) => VaultContent): Promise<void>;
  /** Reads what another device may have stored. */
  refresh(): Promise<void>;
};
