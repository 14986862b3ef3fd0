/** What each row of a member list would do. Writes nothing. */
import { randomUUID } from "node:crypto";
import type { Findings } from "@/protocol/import/findings";
import type { MemberRow } from "@/protocol/import/members";
import { showAmount } from "@/protocol/ledger/amount";
import type { Context } from "@/server/core/context/context";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { groupBy } from "./group-by";
import { type KnownMember, loadKnownMembers } from "./known-members";

export type PlannedMember = MemberRow & {
  id: string;
  outcome: "added" | "balanceOnly" | "skipped" | "deleted";
  /** Who the row is about, if they are here already. */
  member?: KnownMember;
};

/** Not a join with the entries: they have no index by payment, and straight after an import the statistics are stale. */
const sides = Prisma.sql`"Payment" p, LATERAL (
  VALUES (p."fromAccountId", -p."amountMinutes"), (p."toAccountId", p."amountMinutes")) AS side("accountId", minutes)`;

/** Read from the ledger itself, which is what must not count anything twice. */
async function loadBooks(tx: Transaction) {
  const openings = await tx.$queryRaw<{ accountId: string; minutes: number; stands: boolean }[]>`
    SELECT "accountId", minutes, NOT EXISTS (SELECT FROM "Payment" WHERE "correctsId" = p.id) AS stands
    FROM ${sides} WHERE p.type = 'opening'`;
  const movedByHistory = await tx.$queryRaw<{ accountId: string }[]>`
    SELECT "accountId" FROM ${sides} WHERE p.imported OR p.type = 'carry' GROUP BY 1 HAVING sum(minutes) <> 0`;
  return {
    openings: groupBy(openings, ({ accountId }) => accountId),
    movedByHistory: new Set(movedByHistory.map(({ accountId }) => accountId)),
  };
}

export async function planMembers(tx: Transaction, ctx: Context, rows: MemberRow[], findings: Findings) {
  const known = await loadKnownMembers(tx, ctx);
  const books = await loadBooks(tx);
  const identified = rows.map((row) => known.identified(row));
  const spokenFor = new Set(identified);

  /** Null for someone new. */
  function findNamesake({ line, name }: MemberRow): KnownMember | null | undefined {
    const namesakes = known.called(name).filter((member) => member.status !== "deleted" && !spokenFor.has(member));
    if (namesakes.length === 0) return null;
    const answer = findings.ask("namesakes", line, { value: name });
    if (answer !== "same") return answer && null;
    return namesakes.length === 1 ? namesakes[0] : findings.problem(line, "severalNamesakes", { value: name });
  }

  /** Nobody confirms an address, so a member may have taken a neighbour's. One answer covers all, so each is listed. */
  function checkName(row: MemberRow, member: KnownMember) {
    if (member.status === "invited" || member.status === "awaitingApproval") return;
    if (known.wasImported(row) || known.called(row.name).includes(member)) return;
    if (findings.ask("otherNames", null)) return;
    findings.problem(row.line, "otherName", { value: row.name, member: member.name });
  }

  function outcomeFor({ line, name, balanceMinutes }: MemberRow, member: KnownMember) {
    if (member.status === "deleted") return "deleted";
    if (member.status === "awaitingApproval") return findings.problem(line, "awaitingApproval", { value: name });
    const openings = books.openings.get(member.id) ?? [];
    if (balanceMinutes === null || openings.some(({ minutes }) => minutes === balanceMinutes)) return "skipped";
    const standing = openings.find(({ stands }) => stands);
    if (standing) {
      const amounts = { before: showAmount(standing.minutes), now: showAmount(balanceMinutes) };
      return findings.problem(line, "otherBalance", { value: name, ...amounts });
    }
    if (balanceMinutes === 0) return "skipped";
    return books.movedByHistory.has(member.id)
      ? findings.problem(line, "historyCounted", { value: name })
      : "balanceOnly";
  }

  const lines = new Map<string, number>();
  return rows.flatMap((row, index): PlannedMember[] => {
    const member = identified[index] ?? findNamesake(row);
    if (member === undefined) return [];
    if (member === null) return [{ ...row, id: randomUUID(), outcome: "added" }];
    checkName(row, member);
    const other = lines.get(member.id);
    lines.set(member.id, other ?? row.line);
    const outcome = other
      ? findings.problem(row.line, "sameMember", { value: member.name, other })
      : outcomeFor(row, member);
    return outcome ? [{ ...row, id: member.id, outcome, member }] : [];
  });
}
