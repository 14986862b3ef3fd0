import * as z from "zod";
import { hashSchema } from "@/protocol/crypto/hash";
import { grantAddressSchema, grantSchema } from "@/protocol/keyrings/grant";
import { grantReportSchema, grantsSchema, keyringChangeSchema, knownLogSchema } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { partyIdSchema, subjectSchema } from "@/protocol/party";
import { memberProcedure, router } from "../access/procedures";
import { bundleOf } from "./bundle";
import { findBadGrants, findUnchecked, recordReport } from "./grant-checks";
import { findGrantsDue, storeGrantsDue } from "./grants-due";
import { findLostHistory, findResets, giveBackHistory } from "./resets";
import { applyUpkeep, findChores } from "./upkeep";

/** A browser appends, reports and grants unasked, in answer to others. So those must not use up the member's own writes. */
export const keyringsRouter = router({
  fetch: memberProcedure
    .meta({ summary: "Logs, by subject or entry hash, with the logs that they rest on and the caller's grants" })
    .input(
      z.object({
        subjects: z.array(subjectSchema).max(limits.keyringsPerFetch).optional(),
        hashes: z.array(hashSchema).max(limits.keyringsPerFetch).optional(),
        known: z.array(knownLogSchema).max(limits.keyringsPerFetch).optional(),
        rivals: z.boolean().optional(),
      }),
    )
    .query(({ ctx, input }) => bundleOf(ctx.db, ctx.viewer.memberId, input)),

  append: memberProcedure
    .meta({
      summary: "Creates a fixed circle; rotates, suspends, admits; replaces a keyring that cannot go on",
      rate: null,
      largeBody: true,
      errors: ["keyring_moved", "verification_failed", "malformed", "forbidden", "not_found", "too_large"],
    })
    .input(z.object({ subject: subjectSchema, change: keyringChangeSchema }))
    .mutation(({ ctx, input }) => applyUpkeep(ctx, input)),

  chores: memberProcedure
    .meta({ summary: "The keyrings that are waiting for one of their holders to come online" })
    .query(({ ctx }) => findChores(ctx)),

  uncheckedGrants: memberProcedure
    .meta({ summary: "The next grants to the caller, or to a team of theirs, that they have yet to check" })
    .input(z.object({ party: partyIdSchema }))
    .query(({ ctx, input }) => findUnchecked(ctx, input.party)),

  reportGrants: memberProcedure
    .meta({
      summary: "Marks grants as checked, discards the bad ones for the caller, and asks for those generations again",
      rate: null,
      errors: ["keyring_moved"],
    })
    .input(grantReportSchema)
    .mutation(({ ctx, input }) => recordReport(ctx, input)),

  badGrants: memberProcedure
    .meta({ summary: "Who lately sent the grants that the caller reported as bad" })
    .query(({ ctx }) => findBadGrants(ctx)),

  grantsDue: memberProcedure
    .meta({ summary: "The generations that the caller has and another holder lacks, a page at a time" })
    .input(z.object({ after: grantAddressSchema.optional() }))
    .query(({ ctx, input }) => findGrantsDue(ctx, input.after)),

  grant: memberProcedure
    .meta({ summary: "Stores those of these grants that are due from the caller", rate: null })
    .input(z.object({ grants: z.array(grantSchema).max(limits.grantsPerBatch) }))
    .mutation(({ ctx, input }) => storeGrantsDue(ctx, input.grants)),

  resets: memberProcedure
    .meta({ summary: "The caller's correspondents whose keys were reset" })
    .query(({ ctx }) => findResets(ctx)),

  lostHistory: memberProcedure
    .meta({ summary: "The generations that the caller could give back to a party that was reset" })
    .input(z.object({ party: partyIdSchema, after: hashSchema.optional() }))
    .query(({ ctx, input }) => findLostHistory(ctx, input.party, input.after)),

  giveBackHistory: memberProcedure
    .meta({
      summary: "Grants generations that a party lost in a reset to its new keys",
      largeBody: true,
      errors: ["keyring_moved", "not_found"],
    })
    .input(z.object({ party: partyIdSchema, grants: grantsSchema }))
    .mutation(({ ctx, input }) => giveBackHistory(ctx, input)),
});
