/** How keyrings travel between the browser and the server. */
import * as z from "zod";
import { base64Schema } from "../bytes";
import type { Hash } from "../crypto/hash";
import { limits } from "../limits";
import { subjectSchema } from "../party";
import { defineTopic } from "../topic";
import { type Grant, grantSchema } from "./grant";

export const grantsSchema = z.array(grantSchema).max(limits.grantsPerChange);

/** New entries of one log, with the grants that they call for. Written whole or not at all. */
export const keyringChangeSchema = z.object({
  entries: z.array(base64Schema(limits.entryBytes)).min(1).max(limits.entriesPerChange),
  grants: grantsSchema,
});
export type KeyringChange = z.infer<typeof keyringChangeSchema>;

/** A whole log. Only `entries` can be verified; the flags are the server's word, and can only cause extra caution. */
export type WireLog = {
  id: Hash;
  entries: string[];
  live: boolean;
  stale: boolean;
  /** The person is deactivated or deleted. */
  gone: boolean;
};

/** Logs in the order that they verify in (persons, teams, circles), and the grants that are the caller's. */
export type KeyBundle = { logs: WireLog[]; grants: Grant[] };

/** A keyring that the member holds has changed, has new grants, or needs a holder's attention. */
export const keyringTopic = defineTopic("keyring", z.object({ subject: subjectSchema }));
