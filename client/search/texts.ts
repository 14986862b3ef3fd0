/** Which parts of a sealed field's content are words. */
import * as z from "zod";
import type { SealedField } from "@/protocol/sealed/field";

const wordKeys = ["title", "name", "text", "reference"];

/** At any depth, so an attachment's name counts and its key does not. */
export function textsIn(content: unknown): string[] {
  if (typeof content !== "object" || content === null) return [];
  return Object.entries(content).flatMap(([key, value]: [string, unknown]) =>
    typeof value === "string" ? (value && wordKeys.includes(key) ? [value] : []) : textsIn(value),
  );
}

/** False where the declaration rules words out, as for a reaction. Such a field need not be fetched. */
export function mayHoldWords({ content }: SealedField): boolean {
  if (!(content instanceof z.ZodObject)) return true;
  return Object.entries(content.shape).some(
    ([key, value]) => wordKeys.includes(key) || !(value instanceof z.ZodString),
  );
}
