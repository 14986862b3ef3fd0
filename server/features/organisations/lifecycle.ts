/** Founding, renaming and closing an organisation and its accounts. */
import * as z from "zod";
import { nameSchema } from "@/protocol/auth/wire";
import { AppError } from "@/protocol/errors";
import { holdersOf } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import type { KeyringChange } from "@/protocol/keyrings/wire";
import { limits } from "@/protocol/limits";
import { idSchema, person, team } from "@/protocol/party";
import { foldForSearch } from "@/protocol/search-text";
import { audit } from "@/server/core/audit/record";
import type { MemberContext } from "@/server/core/context/context";
import { appendToKeyring } from "@/server/core/keyrings/append";
import { lockKeyrings } from "@/server/core/keyrings/notify";
import { transact, type Transaction } from "@/server/platform/db/client";
import { lockAccounts } from "../ledger/post";
import { closeAccounts } from "../ledger/system-entries";
import { announceChange, manage, seatHolders } from "./roster";

export const organisationSchema = z.object({
  id: idSchema,
  name: nameSchema,
  about: z
    .string()
    .trim()
    .max(limits.aboutChars)
    .regex(/^[^\0]*$/),
});
type OrganisationInput = z.infer<typeof organisationSchema>;

/** Two payees of one name would invite mistakes. Lookalikes that are stored already may stay. Needs `lockKeyrings`. */
async function claimName(tx: Transaction, { id, name }: OrganisationInput) {
  const searchName = foldForSearch(name);
  const alike = await tx.organisation.findMany({ where: { searchName, closedAt: null } });
  const unchanged = alike.some((stored) => stored.id === id && stored.name === name);
  if (!unchanged && alike.some((stored) => stored.id !== id)) {
    throw new AppError("organisation_name_taken");
  }
  return { name, searchName };
}

/** Unless an admin opens it, it cannot go below zero: else every new account would be new credit. */
function insertAccount(tx: Transaction, { viewer }: MemberContext, organisationId: string, id: string, name?: string) {
  const floorMinutes = viewer.role === "admin" ? null : 0;
  return tx.account.create({ data: { id, party: team(organisationId), organisationId, name, floorMinutes } });
}

export function createOrganisation(
  ctx: MemberContext,
  { change, ...input }: OrganisationInput & { change: KeyringChange },
) {
  const { id, about } = input;
  const { memberId, role } = ctx.viewer;
  return transact(ctx.db, async (tx) => {
    await lockKeyrings(tx);
    if (await tx.account.count({ where: { id } })) throw new AppError("id_reused");
    const joined = await tx.organisationMember.count({ where: { memberId, organisation: { closedAt: null } } });
    if (role !== "admin" && joined >= limits.organisationsPerMember) {
      throw new AppError("too_many_organisations", { limit: limits.organisationsPerMember });
    }
    const names = await claimName(tx, input);
    const { before, predecessor, after } = await appendToKeyring(tx, ctx, team(id), change);
    ensure(!before && !predecessor);
    if (role !== "admin" && holdersOf(after).some(({ party }) => party !== person(memberId)))
      throw new AppError("forbidden");

    await tx.organisation.create({ data: { id, ...names, about } });
    await insertAccount(tx, ctx, id, id);
    await seatHolders(tx, id, after);
    await announceChange(tx, id);
    await audit(tx, ctx, { action: "organisation.created", subjectId: id });
  });
}

export function updateOrganisation(ctx: MemberContext, input: OrganisationInput) {
  const { id, about } = input;
  return transact(ctx.db, async (tx) => {
    await manage(tx, ctx, id);
    await tx.organisation.update({ where: { id }, data: { ...(await claimName(tx, input)), about } });
    await announceChange(tx, id);
    await audit(tx, ctx, { action: "organisation.updated", subjectId: id });
  });
}

async function closeEmpty(tx: Transaction, ids: string[]) {
  await lockAccounts(tx, ids);
  if (await tx.account.count({ where: { id: { in: ids }, balanceMinutes: { not: 0 } } })) {
    throw new AppError("account_not_empty");
  }
  await closeAccounts(tx, ids);
}

/** The team stays, so that its managers and treasurers can still read the statements. */
export function closeOrganisation(ctx: MemberContext, id: string) {
  return transact(ctx.db, async (tx) => {
    await manage(tx, ctx, id);
    const accounts = await tx.account.findMany({ where: { organisationId: id } });
    await closeEmpty(
      tx,
      accounts.map((account) => account.id),
    );
    await tx.organisation.update({ where: { id }, data: { closedAt: new Date() } });
    await announceChange(tx, id);
    await audit(tx, ctx, { action: "organisation.closed", subjectId: id });
  });
}

export const accountSchema = z.object({ id: idSchema, accountId: idSchema, name: nameSchema });

/** Opens the account, or renames it if the organisation has it already. The first account goes by the organisation's name. */
export function saveAccount(ctx: MemberContext, { id, accountId, name }: z.infer<typeof accountSchema>) {
  return transact(ctx.db, async (tx) => {
    await manage(tx, ctx, id);
    const stored = await tx.account.findUnique({ where: { id: accountId } });
    if (accountId === id || (stored && stored.organisationId !== id)) throw new AppError("not_found");
    if (stored) {
      await tx.account.update({ where: { id: accountId }, data: { name } });
    } else {
      const open = await tx.account.count({ where: { organisationId: id, closedAt: null } });
      if (open >= limits.accountsPerOrganisation) throw new AppError("too_many_accounts", { limit: open });
      await insertAccount(tx, ctx, id, accountId, name);
    }
    await announceChange(tx, id);
    const action = stored ? "account.updated" : "account.opened";
    await audit(tx, ctx, { action, subjectId: accountId, details: { organisationId: id } });
  });
}

/** The first account closes only with the organisation. */
export function closeAccount(ctx: MemberContext, { id, accountId }: { id: string; accountId: string }) {
  return transact(ctx.db, async (tx) => {
    await manage(tx, ctx, id);
    await tx.account.findFirstOrThrow({ where: { id: { equals: accountId, not: id }, organisationId: id } });
    await closeEmpty(tx, [accountId]);
    await announceChange(tx, id);
    await audit(tx, ctx, { action: "account.closed", subjectId: accountId, details: { organisationId: id } });
  });
}
