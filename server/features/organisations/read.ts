import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import type { OrganisationRole } from "@/protocol/organisations/organisation";
import type { MemberContext } from "@/server/core/context/context";
import type { Transaction } from "@/server/platform/db/client";
import { wordFilters } from "@/server/platform/db/search-words";
import { activeManagers, roleSql, rosterOf } from "./roster";

type Joined = { id: string; name: string; role: OrganisationRole; closed: boolean };

export function ownOrganisations({ db, viewer }: MemberContext): Promise<Joined[]> {
  return db.$queryRaw<Joined[]>`
    SELECT o.id, o.name, ${roleSql} AS role, o."closedAt" IS NOT NULL AS closed
    FROM "OrganisationMember" seat JOIN "Organisation" o ON o.id = seat."organisationId"
    WHERE seat."memberId" = ${viewer.memberId}::uuid ORDER BY closed, o."searchName" LIMIT ${limits.largestPageSize}`;
}

/** Everyone sees who manages it and keeps its money, since those read what is paid to it. Its members see each other. */
export async function readOrganisation({ db, viewer }: MemberContext, id: string) {
  const [{ name, about, closedAt, accounts }, roster] = await Promise.all([
    db.organisation.findUniqueOrThrow({
      where: { id },
      include: {
        accounts: { where: { closedAt: null }, select: { id: true, name: true }, orderBy: { createdAt: "asc" } },
      },
    }),
    rosterOf(db, id),
  ]);
  const ownRole = roster.find((seat) => seat.id === viewer.memberId)?.role ?? null;
  const inside = ownRole !== null || viewer.role === "admin";
  if (closedAt && !inside) throw new AppError("not_found");
  return {
    id,
    name,
    about,
    closed: closedAt !== null,
    accounts,
    ownRole,
    unmanaged: activeManagers(roster).length === 0,
    roster: roster.filter(({ role }) => inside || role !== "member"),
  };
}

/** By organisation id, closed ones included. An id that none has is left out. */
export async function organisationNames(tx: Transaction, ids: string[]): Promise<Record<string, string>> {
  const rows = await tx.organisation.findMany({ where: { id: { in: ids } }, select: { id: true, name: true } });
  return Object.fromEntries(rows.map(({ id, name }) => [id, name]));
}

export function searchOrganisations(tx: Transaction, { query, limit }: { query: string; limit: number }) {
  return tx.organisation.findMany({
    where: { closedAt: null, AND: wordFilters(query).map((searchName) => ({ searchName })) },
    select: { id: true, name: true },
    orderBy: { searchName: "asc" },
    take: limit,
  });
}
