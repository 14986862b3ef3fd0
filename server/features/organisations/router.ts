import * as z from "zod";
import { keyringChangeSchema } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { idSchema } from "@/protocol/party";
import { adminProcedure, memberProcedure, router } from "@/server/core/access/procedures";
import { searchSchema } from "@/server/core/members/names";
import {
  accountSchema,
  closeAccount,
  closeOrganisation,
  createOrganisation,
  organisationSchema,
  saveAccount,
  updateOrganisation,
} from "./lifecycle";
import { organisationNames, ownOrganisations, readOrganisation, searchOrganisations } from "./read";
import { replaceTeam, setRole, setRoleSchema } from "./roster";

export const organisationsRouter = router({
  names: memberProcedure
    .meta({ summary: "Organisations' names, by id" })
    .input(z.object({ ids: z.array(idSchema).max(limits.largestPageSize) }))
    .query(({ ctx, input }) => organisationNames(ctx.db, input.ids)),
  search: memberProcedure
    .meta({ summary: "Open organisations, by name" })
    .input(searchSchema.pick({ query: true, limit: true }))
    .query(({ ctx, input }) => searchOrganisations(ctx.db, input)),
  mine: memberProcedure
    .meta({ summary: "The caller's organisations and roles" })
    .query(({ ctx }) => ownOrganisations(ctx)),
  get: memberProcedure
    .meta({ summary: "An organisation, with its accounts' names and its roster" })
    .input(z.object({ id: idSchema }))
    .query(({ ctx, input }) => readOrganisation(ctx, input.id)),
  create: memberProcedure
    .meta({
      summary: "Founds an organisation, with its team and first account",
      largeBody: true,
      errors: ["organisation_name_taken", "too_many_organisations", "id_reused", "keyring_moved"],
      rate: "publicChange",
    })
    .input(organisationSchema.extend({ change: keyringChangeSchema }))
    .mutation(({ ctx, input }) => createOrganisation(ctx, input)),
  update: memberProcedure
    .meta({ summary: "Changes its name and introduction", errors: ["organisation_name_taken"], rate: "publicChange" })
    .input(organisationSchema)
    .mutation(({ ctx, input }) => updateOrganisation(ctx, input)),
  setRole: memberProcedure
    .meta({
      summary: "Adds, moves or removes one member, together with the change to the team",
      largeBody: true,
      errors: ["last_manager", "manager_without_keys", "organisation_full", "not_deliverable", "keyring_moved"],
    })
    .input(setRoleSchema)
    .mutation(({ ctx, input }) => setRole(ctx, input)),
  replaceTeam: adminProcedure
    .meta({
      summary: "Gives a new team to an organisation that has no manager left",
      largeBody: true,
      errors: ["keyring_moved"],
    })
    .input(z.object({ id: idSchema, change: keyringChangeSchema }))
    .mutation(({ ctx, input }) => replaceTeam(ctx, input)),
  saveAccount: memberProcedure
    .meta({ summary: "Opens or renames one of its accounts", errors: ["too_many_accounts"], rate: "publicChange" })
    .input(accountSchema)
    .mutation(({ ctx, input }) => saveAccount(ctx, input)),
  closeAccount: memberProcedure
    .meta({ summary: "Closes one of its empty accounts", errors: ["account_not_empty"] })
    .input(accountSchema.omit({ name: true }))
    .mutation(({ ctx, input }) => closeAccount(ctx, input)),
  close: memberProcedure
    .meta({ summary: "Closes an organisation whose accounts are empty", errors: ["account_not_empty"] })
    .input(z.object({ id: idSchema }))
    .mutation(({ ctx, input }) => closeOrganisation(ctx, input.id)),
});
