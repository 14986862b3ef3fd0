/** What an archive lacks, and why: counted for the screen, and listed one by one for its "Read me". */
import { sumOf } from "@/protocol/sum-of";
import type { Wording } from "./wording";

/** `what` is a kind of record, and `which` tells this one from the others. All are in the member's words. */
export type MissingItem = { what: string; why: string; which: string };

export type Missing = { what: string; why: string; items: string[] };

export function groupMissing(items: MissingItem[]): Missing[] {
  const groups = new Map<string, Missing>();
  for (const { what, why, which } of items) {
    const group = groups.get(`${what}\n${why}`) ?? { what, why, items: [] };
    group.items.push(which.replace(/\s+/g, " "));
    groups.set(`${what}\n${why}`, group);
  }
  return [...groups.values()];
}

export const countMissing = (missing: Missing[]) => sumOf(missing, ({ items }) => items.length);

export function missingText(missing: Missing[], { text }: Wording): string {
  const sections = missing.map(({ what, why, items }) =>
    [`${what} (${items.length})`, ...items.map((which) => `- ${which}: ${why}`)].join("\n"),
  );
  return [text("missing", { count: countMissing(missing) }), ...sections].join("\n\n");
}
