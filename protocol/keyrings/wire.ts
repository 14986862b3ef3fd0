/** How keyrings travel between the browser and the server. */
import * as z from "zod";
import { base64Schema } from "../bytes";
import { type Hash, hashSchema } from "../crypto/hash";
import { limits } from "../limits";
import { defineTopic } from "../live";
import { partyIdSchema, type Subject, subjectSchema } from "../party";
import type { PublicGeneration } from "./generation";
import { type Grant, grantSchema } from "./grant";

export const grantsSchema = z.array(grantSchema).max(limits.grantsPerChange);

/** New entries of one log, with the grants that they call for. Written whole or not at all. */
export const keyringChangeSchema = z.object({
  entries: z.array(base64Schema(limits.entryBytes)).min(1).max(limits.entriesPerChange),
  grants: grantsSchema,
});
export type KeyringChange = z.infer<typeof keyringChangeSchema>;

/** Names one stored grant. `sender` is null for one that the first release stored. */
const grantNameSchema = z.object({
  generationId: hashSchema,
  holderGenerationId: hashSchema,
  sender: partyIdSchema.nullable(),
});
export type GrantName = z.infer<typeof grantNameSchema>;

/** A grant, with what it takes to check it without its keyring's log. */
export type UncheckedGrant = Grant & GrantName & { keyringId: Hash; published: PublicGeneration };

/**
 * `useless`: it does not hold the secret that the log commits to. `wrongKey`: it does, but the team's log publishes a
 * public key that is not that secret's. `unreachable`: it is wrapped for a key that the reader does not have.
 */
const faultReasonSchema = z.enum(["useless", "wrongKey", "unreachable"]);
export type FaultReason = z.infer<typeof faultReasonSchema>;

/** The reader has checked the party's grants as far as `through`, and all but these worked. */
export const grantReportSchema = z.object({
  party: partyIdSchema,
  through: grantNameSchema,
  faults: z.array(grantNameSchema.extend({ reason: faultReasonSchema })).max(limits.grantsPerBatch),
  /** The party's generation that they should be granted to again. */
  wrapFor: hashSchema.nullable(),
});
export type GrantReport = z.infer<typeof grantReportSchema>;

/** A log that the caller has up to `head`, with so many grants for the generations that far. */
export const knownLogSchema = z.object({ head: hashSchema, grants: z.int32().min(0) });
export type KnownLog = z.infer<typeof knownLogSchema>;

/** Only `entries` can be verified; the flags are the server's word, and can only cause extra caution. */
export type WireLog = {
  id: Hash;
  entries: string[];
  /** `entries` starts after the head that the caller named as known. */
  continues?: boolean;
  live: boolean;
  stale: boolean;
  /** The person is deactivated or deleted. */
  gone: boolean;
};

export type KeyBundle = {
  /** Persons, then teams, then circles: the order that they verify in. */
  logs: WireLog[][];
  /** The caller's own, and their teams'. */
  grants: Grant[];
  /** The subjects that come with all their holders' logs, as sealing needs. One with no log here has no keyring. */
  complete: Subject[];
};

/** A keyring that the member holds has changed, has new grants, or needs a holder's attention. */
export const keyringTopic = defineTopic("keyring", z.object({ subject: subjectSchema }));
