import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { Argument, Command, Option } from "commander";
import { csvLines } from "@/protocol/csv";
import {
  type Answers,
  answersSchema,
  choices,
  fieldsOf,
  type ImportKind,
  importKinds,
  type Topic,
} from "@/protocol/import/answers";
import { createFindings } from "@/protocol/import/findings";
import { linkCells } from "@/protocol/import/links";
import { readMembers } from "@/protocol/import/members";
import { readPayments } from "@/protocol/import/payments";
import type { Layout } from "@/protocol/import/sheet";
import { headingsLeftOut } from "@/protocol/import/wording";
import { showAmount } from "@/protocol/ledger/amount";
import { limits } from "@/protocol/limits";
import { importMembers } from "@/server/features/import/members";
import { importPayments } from "@/server/features/import/payments";
import { hasCode, OperatorError } from "@/server/platform/system/errors";
import { describeFindings, flagFor, importText } from "../import-findings";
import { unlockHere } from "../passphrase";
import { withServices } from "../with-services";

type Flags = Omit<Answers, "columns"> & {
  check?: boolean;
  preview?: boolean;
  json?: boolean;
  mail: boolean;
  inviteAgain?: boolean;
  column?: string[];
};

const topics: [Topic, string][] = [
  ["history", "whether the members' balances already include these payments"],
  ["dateOrder", "what comes first in a date like 01-02-24"],
  ["unit", "what plain numbers count"],
  ["decimals", "whether 1.30 is 1:18 (fraction) or 1:30 (clock)"],
  ["threeDigits", "whether 1.500 is 1.5 (decimals) or 1500 (thousands)"],
  ["round", "round amounts that are not whole minutes"],
  ["encoding", "the code page of a file that is not Unicode"],
  ["namesakes", "whether a row with a member's name, but not their email, is that member"],
  ["otherNames", "a row with a member's email, but not their name, is that member"],
];

/** No further than it takes to see that the file is too large. */
async function readStart(file: string): Promise<Uint8Array> {
  try {
    return await buffer(createReadStream(file, { end: limits.importFileBytes }));
  } catch (error) {
    if (hasCode(error, "ENOENT")) throw new OperatorError(`There is no file ${file}.`);
    throw hasCode(error, "EISDIR") ? new OperatorError(`${file} is a folder. Name the CSV file in it.`) : error;
  }
}

function answersIn(kind: ImportKind, flags: Flags): Answers {
  const fields: readonly string[] = fieldsOf[kind];
  const columns = (flags.column ?? []).map((given) => {
    const [, field = "", column = ""] = /^(\w+)=(.+)$/.exec(given) ?? [];
    if (fields.includes(field) && column.length <= limits.nameChars) return [field, column] as const;
    throw new OperatorError(`--column takes FIELD=HEADING, where FIELD is one of ${fields.join(", ")}.`);
  });
  return answersSchema.parse({ ...flags, columns: Object.fromEntries(columns) });
}

/** A file's own text must not steer the terminal. */
const tell = (text: string) => console.error(text.replace(/\p{Cc}/gu, " "));

function tellFindings(layout: Layout | null, problems: ReturnType<typeof describeFindings>): void {
  for (const { line, message } of problems) tell(line === null ? message : `Line ${line}: ${message}`);
  if (problems.length > 0) return tell("Nothing was imported.");
  const leftOut = layout ? headingsLeftOut(layout) : [];
  if (leftOut.length > 0) tell(importText("layout.leftOut", { headings: leftOut.join(", ") }));
}

function readOnly(kind: ImportKind, bytes: Uint8Array, answers: Answers) {
  const findings = createFindings(answers);
  if (kind === "members") {
    const { layout, rows } = readMembers(bytes, findings);
    const shown = rows.map(({ name, email, phone, balanceMinutes }) => ({ name, email, phone, balanceMinutes }));
    return { findings, layout, rows: shown };
  }
  const { layout, rows } = readPayments(bytes, findings, new Date());
  const shown = rows.map(({ day, from, to, amountMinutes, description }) => {
    return { date: day, from, to, amountMinutes, description: description || null };
  });
  return { findings, layout, rows: shown };
}

/** Each of the two gives whether the file was sound. */
function check(kind: ImportKind, bytes: Uint8Array, answers: Answers, { json }: Flags): boolean {
  const { findings, layout, rows } = readOnly(kind, bytes, answers);
  const problems = describeFindings({ problems: findings.problems(), questions: findings.questions, layout });
  if (json) console.log(JSON.stringify({ rows, problems }));
  else tellFindings(layout, problems);
  if (!json && problems.length === 0) console.log(`The file can be read. Rows: ${rows.length}.`);
  return problems.length === 0;
}

async function run(kind: ImportKind, bytes: Uint8Array, answers: Answers, flags: Flags): Promise<boolean> {
  const { preview = false, mail: byMail, inviteAgain = false } = flags;
  const report = await withServices(async (ctx) => {
    if (kind === "payments") return importPayments(ctx, bytes, { answers, preview });
    await unlockHere(ctx);
    return importMembers(ctx, bytes, { answers, preview, byMail, inviteAgain });
  });
  const { ready, imported, counts, layout } = report;
  const problems = describeFindings(report);
  const links = report.kind === "members" ? report.links : [];
  if (flags.json) {
    console.log(JSON.stringify({ imported, counts, links, problems }));
    return ready;
  }

  tellFindings(layout, problems);
  if (!ready) return false;
  tell(imported ? "The file was imported." : "This is a preview: nothing was imported.");
  tell(`New ${kind}: ${counts.added}. Already here: ${counts.skipped}. Together: ${showAmount(counts.totalMinutes)}.`);
  if (report.kind === "members") {
    tell(`Members who only get a balance: ${report.counts.balanceOnly}. Invitations by mail: ${report.counts.mailed}.`);
  }
  if (links.length > 0) {
    tell(`Hand each link to its owner only. It works once, for ${limits.invitationDays} days.`);
    console.log(csvLines([["Name", "Email", "Phone", "Link"], ...links.map(linkCells)]).trimEnd());
  }
  return true;
}

export const importCommand = new Command("import")
  .description("import members with opening balances, or past payments, from a CSV file")
  .addArgument(new Argument("<kind>", "what the file holds").choices(importKinds))
  .argument("<file>", "a CSV file")
  .option("--check", "only read the file, with no database")
  .option("--preview", "compare the file with the community, and change nothing")
  .option("--json", "print the result as JSON")
  .option("--no-mail", "print every invitation link, and mail none")
  .option("--invite-again", "make new invitations for those in the file who have not signed up yet")
  .option(
    "--column <field=heading>",
    "the column for a field: its heading, its number or none; may be repeated",
    (given: string, earlier: string[] = []) => [...earlier, given],
  )
  .action(async (kind: ImportKind, file: string, flags: Flags) => {
    const answers = answersIn(kind, flags);
    const isSound = await (flags.check ? check : run)(kind, await readStart(file), answers, flags);
    if (!isSound) process.exitCode = 1;
  });

for (const [topic, description] of topics) {
  importCommand.addOption(new Option(`${flagFor(topic)} <answer>`, description).choices(choices[topic]));
}
