import * as z from "zod";
import { memberRoles, staffTeams } from "@/protocol/admin/roles";
import { emailSchema } from "@/protocol/auth/email";
import { attemptSchema, nameSchema } from "@/protocol/auth/wire";
import type { ErrorCode } from "@/protocol/errors";
import { keyringChangeSchema } from "@/protocol/keyrings/wire";
import { idSchema } from "@/protocol/party";
import { adminProcedure, router } from "@/server/core/access/procedures";
import { readAttention } from "./attention";
import { readHealth } from "./health";
import { invite, inviteAgain, makeResetLink } from "./links";
import { listMembers, memberListSchema, revealContact } from "./members";
import { changeRole } from "./roles";
import { readStatistics } from "./statistics";
import { approve, deactivate, reactivate, turnAway } from "./status";

const memberSchema = z.object({ memberId: idSchema });

const memberStep = (summary: string, ...errors: ErrorCode[]) =>
  adminProcedure.meta({ summary, errors: ["not_found", "member_status_changed", ...errors] }).input(memberSchema);

export const adminRouter = router({
  members: adminProcedure
    .meta({ summary: "A page of members by name, without personal data" })
    .input(memberListSchema)
    .query(({ ctx, input }) => listMembers(ctx, input)),
  revealContact: adminProcedure
    .meta({ summary: "A member's email, phone and address. The look is recorded", errors: ["not_found"] })
    .input(memberSchema)
    .mutation(({ ctx, input }) => revealContact(ctx, input.memberId)),

  invite: adminProcedure
    .meta({
      summary: "Adds an invited member and gives their link, which is also mailed if it can be",
      errors: ["email_taken", "email_domain_refused", "server_locked"],
    })
    .input(z.object({ name: nameSchema, email: emailSchema.optional(), attempt: attemptSchema }))
    .mutation(({ ctx, input }) => invite(ctx, input)),
  inviteAgain: memberStep("A new link for an invited member, which voids the last")
    .input(z.object({ byMail: z.boolean(), attempt: attemptSchema }))
    .mutation(({ ctx, input }) => inviteAgain(ctx, input)),
  withdrawInvitation: memberStep("Erases an invited member; any balance goes to the community").mutation(
    ({ ctx, input }) => turnAway(ctx, input.memberId, "invited"),
  ),
  resetLink: adminProcedure
    .meta({ summary: "A link with which a member chooses a new password", errors: ["not_found"] })
    .input(memberSchema)
    .mutation(({ ctx, input }) => makeResetLink(ctx, input.memberId)),

  approve: memberStep("Lets an applicant in").mutation(({ ctx, input }) => approve(ctx, input.memberId)),
  reject: memberStep("Erases an applicant").mutation(({ ctx, input }) =>
    turnAway(ctx, input.memberId, "awaitingApproval"),
  ),
  deactivate: memberStep("Signs a member out and hides them; nothing is erased", "own_deactivation").mutation(
    ({ ctx, input }) => deactivate(ctx, input.memberId),
  ),
  reactivate: memberStep("Undoes a deactivation").mutation(({ ctx, input }) => reactivate(ctx, input.memberId)),
  changeRole: adminProcedure
    .meta({
      summary: "Sets a role, with the changes to the admins' and the moderators' keyrings, in that order",
      largeBody: true,
      errors: [
        "not_found",
        "member_status_changed",
        "last_admin",
        "successor_without_keys",
        "staff_keys_mismatch",
        "keyring_moved",
      ],
    })
    .input(
      memberSchema.extend({
        role: z.enum(memberRoles),
        changes: z.array(keyringChangeSchema.nullable()).length(staffTeams.length),
      }),
    )
    .mutation(({ ctx, input }) => changeRole(ctx, input)),

  attention: adminProcedure
    .meta({ summary: "Applicants, a sole admin, a spike of failures, and a new community's first steps" })
    .query(({ ctx }) => readAttention(ctx)),
  health: adminProcedure
    .meta({ summary: "Sealed and plain counts, custody, key ages, grants awaited and failures to open" })
    .query(({ ctx }) => readHealth(ctx)),
  statistics: adminProcedure
    .meta({ summary: "The ledger's totals by month and type, active members, and balances" })
    .query(({ ctx }) => readStatistics(ctx)),
});
