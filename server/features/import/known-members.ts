import type { MemberRow } from "@/protocol/import/members";
import { nameKey } from "@/protocol/import/sheet";
import { indexAddresses, spellingsOf } from "@/server/core/auth/email";
import type { Context } from "@/server/core/context/context";
import { addressIndex, emailIndex } from "@/server/platform/at-rest/email-index";
import type { Transaction } from "@/server/platform/db/client";
import type { MemberStatus } from "@/server/platform/db/generated/enums";
import { groupBy } from "./group-by";
import { importIndexes } from "./indexes";

export type KnownMember = {
  id: string;
  name: string;
  status: MemberStatus;
  emailIndex: string | null;
  addressIndex: string | null;
};

type Row = Pick<MemberRow, "name" | "writtenEmail">;

/** Everyone, by what they are called now and by what an earlier file called them. */
export async function loadKnownMembers(tx: Transaction, ctx: Context) {
  const { secrets } = ctx;
  await indexAddresses(tx, ctx);
  const indexes = importIndexes(secrets);
  const members = await tx.$queryRaw<KnownMember[]>`
    SELECT id, name, status::text, "emailIndex", "addressIndex" FROM "Member" ORDER BY "createdAt" DESC`;
  const imported = await tx.importedMember.findMany();
  const byId = new Map(members.map((member) => [member.id, member]));
  const byEmail = new Map(members.map((member) => [member.emailIndex, member]));
  const byAddress = new Map(members.map((member) => [member.addressIndex, member]));
  const byName = groupBy(members, ({ name }) => nameKey(name));
  const byRow = new Map(imported.map(({ rowIndex, memberId }) => [rowIndex, byId.get(memberId)]));
  const byImportedName = groupBy(imported, ({ nameIndex }) => nameIndex);

  /** A spelling that someone has comes before the next, as two older members may hold one address between them. */
  function identified({ name, writtenEmail }: Row): KnownMember | undefined {
    if (writtenEmail === null) return byRow.get(indexes.row(name, null));
    for (const spelling of spellingsOf(writtenEmail)) {
      // What an earlier import made of the row comes first, as the address may since have passed to someone else.
      const member = byRow.get(indexes.row(name, spelling)) ?? byEmail.get(emailIndex(secrets, spelling));
      if (member) return member;
    }
    return byAddress.get(addressIndex(secrets, writtenEmail));
  }

  return {
    identified,

    wasImported: ({ name, writtenEmail }: Row) => byRow.has(indexes.row(name, writtenEmail)),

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
