/** Whose an address is. Accounts from before `addressIndex` may hold one address between them, in different spellings. */
import { domainToUnicode } from "node:url";
import { bareEmail, emailKey, withDomain } from "@/protocol/auth/email";
import { AppError } from "@/protocol/errors";
import { addressIndex, emailIndex } from "@/server/platform/at-rest/email-index";
import type { Transaction } from "@/server/platform/db/client";
import type { Prisma } from "@/server/platform/db/generated/client";
import type { Context } from "../context/context";

/** The likely ways in which an address was stored, the one given first. */
export function spellingsOf(email: string): string[] {
  const key = emailKey(email);
  return [...new Set([email, bareEmail(email), key, withDomain(key, (domain) => domainToUnicode(domain) || domain)])];
}

/** Null while the server is locked, or for one that does not decrypt. Neither may keep anyone from signing in. */
export function readableEmail(member: { email: string | null }): string | null {
  try {
    return member.email;
  } catch {
    return null;
  }
}

/** Gives `addressIndex` to those who lack it. No migration can: it takes the master key, which may come much later. */
export async function indexAddresses(tx: Transaction, { masterKey, secrets }: Context): Promise<void> {
  if (masterKey.locked) return;
  const members = await tx.member.findMany({
    where: { addressIndex: null, emailIndex: { not: null } },
    select: { email: true, emailIndex: true },
    orderBy: { id: "asc" },
  });
  if (members.length === 0) return;
  const addresses = members.map(readableEmail).map((email) => email && addressIndex(secrets, email));
  await tx.$executeRaw`
    UPDATE "Member" SET "addressIndex" = coalesce(found.address, found.spelling)
    FROM unnest(${members.map((member) => member.emailIndex)}::text[], ${addresses}::text[]) AS found(spelling, address)
    WHERE "emailIndex" = found.spelling AND "addressIndex" IS NULL`;
}

/** The members who have this address, in any spelling. */
export async function havingEmail(tx: Transaction, ctx: Context, email: string): Promise<Prisma.MemberWhereInput> {
  await indexAddresses(tx, ctx);
  const spellings = spellingsOf(email).map((spelling) => emailIndex(ctx.secrets, spelling));
  return { OR: [{ addressIndex: addressIndex(ctx.secrets, email) }, { emailIndex: { in: spellings } }] };
}

/** Of those who have signed up with this address, the one who spelt it this way, or else the first. */
export async function findByEmail(tx: Transaction, ctx: Context, email: string) {
  const members = await tx.member.findMany({
    where: { ...(await havingEmail(tx, ctx, email)), credential: { isNot: null } },
    select: { id: true, emailIndex: true },
    orderBy: { createdAt: "asc" },
  });
  const spelt = (spelling: string) => members.find((member) => member.emailIndex === emailIndex(ctx.secrets, spelling));
  return spellingsOf(email).map(spelt).find(Boolean) ?? members[0];
}

export const emailColumns = ({ secrets }: Context, email: string) => ({
  email,
  emailIndex: emailIndex(secrets, email),
  addressIndex: addressIndex(secrets, email),
});

/** The columns that give this member the address. @throws AppError `email_taken` */
export async function claimEmail(tx: Transaction, ctx: Context, memberId: string, email: string) {
  const columns = emailColumns(ctx, email);
  // Two who want one address take turns, so that the second is told why.
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${columns.addressIndex}, 0))`;
  const holders = await tx.member.findMany({
    where: await havingEmail(tx, ctx, email),
    select: { id: true, status: true },
  });
  const others = holders.filter(({ id }) => id !== memberId);
  if (others.length === 0) return columns;
  // Someone who was invited under two spellings can take up one invitation, and keeps its spelling.
  if (others.length < holders.length && holders.every(({ status }) => status === "invited")) return {};
  throw new AppError("email_taken");
}
