import { readFileSync } from "node:fs";
import path from "node:path";
import * as z from "zod";
import { errorStatuses } from "@/protocol/errors";
import { features } from "@/server/features";
import { settingsSchema, variableFor } from "@/server/platform/settings/settings";
import { packageRoot } from "@/server/platform/system/folders";
import { fieldRows, kindRows } from "./kinds";
import { describeProcedures, type JsonSchema } from "./procedures";

const marker = "<!-- `npm run reference` writes everything below this line. -->";

const code = (text: string | number) => `\`${text}\``;

function table(headings: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

function settingsTable(): string {
  const rows = Object.entries(settingsSchema.shape).map(([name, schema]) => {
    const fallback = schema instanceof z.ZodPrefault ? String(schema.def.defaultValue) : "";
    if (!schema.description) throw new Error(`The setting ${name} has no description.`);
    return [code(variableFor(name)), fallback && code(fallback), schema.description];
  });
  return table(["Variable", "Default", "Meaning"], rows);
}

function fieldsOf(input: JsonSchema): string {
  const choices = input.anyOf ?? input.oneOf;
  if (choices) return choices.map(fieldsOf).join("; or ");
  if (input.allOf) return input.allOf.map(fieldsOf).join("; and ");
  if (!input.properties) return String(input.type ?? "");
  const names = Object.keys(input.properties).map((name) => (input.required?.includes(name) ? name : `${name}?`));
  return names.map(code).join(", ");
}

function apiTables(): string {
  const procedures = describeProcedures();
  const groups = new Set(procedures.map(({ path }) => path.split(".")[0] ?? ""));
  const procedureTables = [...groups].flatMap((group) => [
    `### ${group}`,
    table(
      ["Procedure", "Type", "Access", "Input", "Errors", "Summary"],
      procedures
        .filter(({ path }) => path.startsWith(`${group}.`))
        .map(({ path, type, access = "", input, errors = [], summary = "" }) => [
          code(path),
          type,
          access,
          input ? fieldsOf(input) : "",
          errors.map(code).join(", "),
          summary,
        ]),
    ),
  ]);
  const routes = features.flatMap((feature) => feature.routes ?? []);
  const statuses = [...new Set(Object.values(errorStatuses))].sort();
  const codesWith = (status: number) => Object.entries(errorStatuses).filter(([, given]) => given === status);
  return [
    "## Procedures",
    ...procedureTables,
    "## Routes",
    table(
      ["Route", "Access", "Largest body, bytes"],
      routes.map(({ method, path, access, bodyLimitBytes = 0 }) => [
        code(`${method} ${path}`),
        access,
        `${bodyLimitBytes}`,
      ]),
    ),
    "## Error codes",
    table(
      ["Status", "Codes"],
      statuses.map((status) => [
        `${status}`,
        codesWith(status)
          .map(([name]) => code(name))
          .join(", "),
      ]),
    ),
  ].join("\n\n");
}

const kindTables = () =>
  [
    table(["Kind", "Table", "Facts, in the order that they are bound"], kindRows()),
    table(["Kind", "Field", "Circle", "Writer", "Right", "Keys of the content"], fieldRows()),
  ].join("\n\n");

const generators = { "configuration.md": settingsTable, "api.md": apiTables, "protocol.md": kindTables };

/** The pages of docs/ that end in a part made from the code: as they are, and as they should be. */
export function referencePages() {
  return Object.entries(generators).map(([name, generate]) => {
    const file = path.join(packageRoot, "docs", name);
    const actual = readFileSync(file, "utf8");
    return { name, file, actual, expected: `${actual.split(marker)[0]}${marker}\n\n${generate()}\n` };
  });
}
