/** What only the person who imports can say about a file. */
import * as z from "zod";
import { limits } from "../limits";

export const importKinds = ["members", "payments"] as const;
export type ImportKind = (typeof importKinds)[number];

export const fieldsOf = {
  members: ["name", "firstName", "namePrefix", "lastName", "email", "phone", "language", "balance"],
  payments: ["date", "from", "to", "amount", "description"],
} as const;
export type Field = (typeof fieldsOf)[ImportKind][number];

export const choices = {
  encoding: ["windows-1252", "macintosh", "windows-1250", "windows-1251"],
  dateOrder: ["day-first", "month-first", "year-first"],
  unit: ["hours", "minutes", "seconds"],
  decimals: ["fraction", "clock"],
  threeDigits: ["decimals", "thousands"],
  round: ["nearest"],
  namesakes: ["same", "different"],
  otherNames: ["same"],
  history: ["included", "add"],
} as const;
export type Topic = keyof typeof choices;
export type Choice<Of extends Topic = Topic> = (typeof choices)[Of][number];

/** The answer that a field has no column. */
export const NO_COLUMN = "none";

export const answersSchema = z
  .object({
    encoding: z.enum(choices.encoding),
    dateOrder: z.enum(choices.dateOrder),
    unit: z.enum(choices.unit),
    decimals: z.enum(choices.decimals),
    threeDigits: z.enum(choices.threeDigits),
    round: z.enum(choices.round),
    namesakes: z.enum(choices.namesakes),
    otherNames: z.enum(choices.otherNames),
    history: z.enum(choices.history),
    /** A heading, or a column's number counted from 1. */
    columns: z.partialRecord(z.enum([...fieldsOf.members, ...fieldsOf.payments]), z.string().max(limits.nameChars)),
  })
  .partial();
export type Answers = z.infer<typeof answersSchema>;
