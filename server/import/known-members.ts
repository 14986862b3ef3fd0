import { nameKey } from "@/protocol/import/sheet";
import { emailIndex } from "../at-rest/email-index";
import type { Context } from "../context";
import type { Transaction } from "../db/client";
import type { MemberStatus } from "../db/generated/enums";
import { groupBy } from "./group-by";
import { importIndexes } from "./indexes";

export type KnownMember = { id: string; name: string; status: MemberStatus; emailIndex: string | null };

/** Everyone, by what they are called now and by what an earlier file called them. */
export async function loadKnownMembers(tx: Transaction, { secrets }: Context) {
  const indexes = importIndexes(secrets);
  const members = await tx.$queryRaw<KnownMember[]>`SELECT id, name, status::text, "emailIndex" FROM "Member"`;
  const imported = await tx.importedMember.findMany();
  const byId = new Map(members.map((member) => [member.id, member]));
  const byEmail = new Map(members.map((member) => [member.emailIndex, member]));
  const byName = groupBy(members, ({ name }) => nameKey(name));
  const byRow = new Map(imported.map(({ rowIndex, memberId }) => [rowIndex, byId.get(memberId)]));
  const byImportedName = groupBy(imported, ({ nameIndex }) => nameIndex);

  return {
    /** What an earlier import made of the row comes first, as the address may since have passed to someone else. */
    identified: (row: { name: string; email: string | null }) =>
      byRow.get(indexes.row(row)) ?? (row.email ? byEmail.get(emailIndex(secrets, row.email)) : undefined),

    wasImported: (row: { name: string; email: string | null }) => byRow.has(indexes.row(row)),

    called(name: string): KnownMember[] {
      const earlier = (byImportedName.get(indexes.name(name)) ?? []).flatMap(
        ({ memberId }) => byId.get(memberId) ?? [],
      );
      return [...new Set([...(byName.get(nameKey(name)) ?? []), ...earlier])].filter(
        ({ status }) => status !== "awaitingApproval",
      );
    },
  };
}
