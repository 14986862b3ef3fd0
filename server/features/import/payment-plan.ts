/** Which accounts each past payment is between, and whether it is here already. Writes nothing. */
import type { Findings } from "@/protocol/import/findings";
import type { PaymentRow } from "@/protocol/import/payments";
import { nameKey, writtenEmailIn } from "@/protocol/import/sheet";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { readCommunity } from "@/server/core/community/community";
import type { Context } from "@/server/core/context/context";
import type { Transaction } from "@/server/platform/db/client";
import { groupBy } from "./group-by";
import { importIndexes } from "./indexes";
import { loadKnownMembers } from "./known-members";

const communityWords = ["community", "time bank", "gemeenschap", "tijdbank", "comunidad", "banco de tiempo"];

/** Gives the ids of the accounts that a cell could mean. */
async function loadParties(tx: Transaction, ctx: Context) {
  const members = await loadKnownMembers(tx, ctx);
  const organisations = await tx.organisation.findMany({ select: { id: true, name: true } });
  const community = { id: COMMUNITY_ACCOUNT_ID, name: (await readCommunity(tx)).name };
  const others = groupBy([...organisations, community], ({ name }) => nameKey(name));
  const found = new Map<string, string[]>();

  function find(cell: string): string[] {
    const owner = cell.includes("@") ? members.identified({ name: "", writtenEmail: writtenEmailIn(cell) }) : undefined;
    if (owner && owner.status !== "awaitingApproval") return [owner.id];
    const ids = [...members.called(cell), ...(others.get(nameKey(cell)) ?? [])].map(({ id }) => id);
    return communityWords.includes(nameKey(cell)) ? [...new Set([...ids, COMMUNITY_ACCOUNT_ID])] : ids;
  }

  return (cell: string) => {
    const ids = found.get(cell) ?? find(cell);
    found.set(cell, ids);
    return ids;
  };
}

export async function planPayments(tx: Transaction, ctx: Context, rows: PaymentRow[], findings: Findings) {
  const accountsOf = await loadParties(tx, ctx);
  const { paymentId } = importIndexes(ctx.secrets);

  function accountOf(line: number, value: string): string | undefined {
    const [id, ...others] = accountsOf(value);
    if (others.length > 0) return findings.problem(line, "ambiguousParty", { value });
    return id ?? findings.problem(line, "unknownParty", { value });
  }

  const seen = new Map<string, number>();
  const resolved = rows.flatMap((row) => {
    const [fromAccountId, toAccountId] = [accountOf(row.line, row.from), accountOf(row.line, row.to)];
    if (!fromAccountId || !toAccountId) return [];
    if (fromAccountId === toAccountId) return findings.problem(row.line, "sameAccount", { value: row.from }) ?? [];
    // Not the time or the description: saving again can change both, and an id must not give a sealed text away.
    const facts = [row.day, fromAccountId, toAccountId, row.amountMinutes];
    const occurrence = seen.get(facts.join()) ?? 0;
    seen.set(facts.join(), occurrence + 1);
    return [{ ...row, fromAccountId, toAccountId, id: paymentId(...facts, occurrence) }];
  });

  const idsOf = (records: { id: string }[]) => new Set(records.map(({ id }) => id));
  const stored = idsOf(await tx.$queryRaw`SELECT id FROM "Payment" WHERE id = ANY(${[...idsOf(resolved)]}::uuid[])`);
  const closed = idsOf(await tx.account.findMany({ where: { closedAt: { not: null } }, select: { id: true } }));
  return resolved.map((row) => {
    if (stored.has(row.id)) return { ...row, outcome: "skipped" as const };
    if (closed.has(row.fromAccountId)) findings.problem(row.line, "closedAccount", { value: row.from });
    if (closed.has(row.toAccountId)) findings.problem(row.line, "closedAccount", { value: row.to });
    return { ...row, outcome: "added" as const };
  });
}
