import * as z from "zod";
import { languages } from "@/messages/languages";
import { hash } from "@/protocol/crypto/hash";
import { AppError } from "@/protocol/errors";
import type { Answers } from "@/protocol/import/answers";
import { createFindings } from "@/protocol/import/findings";
import { type HandoverLink, handoverLinkSchema } from "@/protocol/import/links";
import { type MemberRow, readMembers } from "@/protocol/import/members";
import { inChunks } from "@/protocol/in-chunks";
import { foldForSearch } from "@/protocol/search-text";
import { sumOf } from "@/protocol/sum-of";
import { audit } from "@/server/core/audit/record";
import { emailColumns } from "@/server/core/auth/email";
import { defineReceipt } from "@/server/core/auth/receipts";
import type { Context } from "@/server/core/context/context";
import { judgeEmailDomains } from "@/server/core/mail/domain";
import { mailEnabled } from "@/server/core/mail/enabled";
import type { Transaction } from "@/server/platform/db/client";
import { recordOpeningBalances } from "../ledger/system-entries";
import { inTurn } from "./in-turn";
import { importIndexes } from "./indexes";
import { invite } from "./invitations";
import { type PlannedMember, planMembers } from "./member-plan";
import { reportOn } from "./report";

type Options = { answers: Answers; preview: boolean; byMail: boolean; inviteAgain: boolean; attempt?: string };

const receiptOf = defineReceipt(
  "import-members",
  z.object({
    counts: z.record(
      z.enum(["added", "balanceOnly", "skipped", "notSignedUp", "invited", "mailed", "totalMinutes"]),
      z.number(),
    ),
    links: z.array(handoverLinkSchema),
  }),
);

/** Prisma and PostgreSQL both take longer for each row of a very long statement. */
const MEMBERS_AT_ONCE = 250;

async function judgeDomains(ctx: Context, rows: MemberRow[]) {
  const emails = rows.flatMap(({ email }) => email ?? []);
  const verdicts = await judgeEmailDomains(ctx, emails);
  return new Map<string | null, string | undefined>(emails.map((email, index) => [email, verdicts[index]]));
}

async function addMembers(tx: Transaction, ctx: Context, rows: (PlannedMember & { emailUnchecked: boolean })[]) {
  await tx.member.createMany({
    data: rows.map(({ id, name, email, emailUnchecked, phone, language }) => ({
      id,
      name,
      searchName: foldForSearch(name),
      status: "invited",
      ...(email && emailColumns(ctx, email)),
      emailUnchecked,
      phone,
      locale: languages.find((known) => known === language?.toLowerCase().split(/[-_]/)[0]),
    })),
  });
  const ids = rows.map(({ id }) => id);
  for (const feature of ctx.features) await feature.addMembers?.(tx, ids);
}

function remember(tx: Transaction, ctx: Context, plan: PlannedMember[]) {
  const indexes = importIndexes(ctx.secrets);
  const rows = plan.map((row) => ({
    rowIndex: indexes.row(row.name, row.writtenEmail),
    nameIndex: indexes.name(row.name),
    memberId: row.id,
  }));
  return tx.$executeRaw`
    INSERT INTO "ImportedMember" SELECT * FROM json_populate_recordset(NULL::"ImportedMember", ${JSON.stringify(rows)}::text::json)
    ON CONFLICT DO NOTHING`;
}

/** Imports the whole file if it is `ready` and this is no preview, and otherwise nothing. */
export async function importMembers(ctx: Context, file: Uint8Array, options: Options) {
  if (ctx.masterKey.locked) throw new AppError("server_locked");
  const read = createFindings(options.answers);
  const { layout, rows } = readMembers(file, read);
  const verdicts = await judgeDomains(ctx, rows);

  return inTurn(ctx, async (tx) => {
    const receipt = receiptOf(ctx, options.attempt, [hash(new Uint8Array(file)), options]);
    const earlier = await receipt.find(tx);
    const findings = read.copy();
    const plan = await planMembers(tx, ctx, rows, findings);
    const having = (outcome: PlannedMember["outcome"]) => plan.filter((row) => row.outcome === outcome);
    const added = having("added").map((row) => ({ ...row, emailUnchecked: verdicts.get(row.email) === "unchecked" }));
    for (const { line, email } of added) {
      if (email && verdicts.get(email) === "refused") findings.problem(line, "emailDomain", { value: email });
    }

    const credited = [...added, ...having("balanceOnly")];
    const balances = credited.map(({ id, balanceMinutes }) => ({ accountId: id, minutes: balanceMinutes ?? 0 }));
    const waiting = plan.filter(({ member }) => member?.status === "invited");
    const canMail = await mailEnabled(tx);
    const invitees = [...added, ...(options.inviteAgain ? waiting : [])].map((row) => ({
      ...row,
      byMail: canMail && options.byMail && (row.member ? row.member.emailIndex : row.email) !== null,
    }));
    const counts = {
      added: added.length,
      balanceOnly: credited.length - added.length,
      skipped: plan.length - credited.length,
      notSignedUp: waiting.length,
      invited: invitees.length,
      mailed: invitees.filter(({ byMail }) => byMail).length,
      totalMinutes: sumOf(balances, ({ minutes }) => minutes),
    };

    const imported = !earlier && findings.isClear() && !options.preview;
    let links: HandoverLink[] = [];
    if (imported) {
      for (const batch of inChunks(added, MEMBERS_AT_ONCE)) await addMembers(tx, ctx, batch);
      await remember(tx, ctx, plan);
      links = await invite(tx, ctx, invitees);
      await receipt.keep(tx, { counts, links });
      // Last but for the audit, since it locks the community's account.
      await recordOpeningBalances(tx, balances);
      await audit(tx, ctx, { action: "import.members", details: counts });
    }
    const shown = plan.map(({ line, name, email, phone, balanceMinutes, outcome, member }) => {
      return { line, name, email, phone, balanceMinutes, outcome, memberName: member?.name ?? null };
    });
    const outcome = earlier ? { imported: true, ...earlier } : { imported, counts, links };
    return { kind: "members" as const, ...reportOn(findings, layout, shown), canMail, ...outcome };
  });
}
