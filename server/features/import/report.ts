import type { Findings } from "@/protocol/import/findings";
import type { Layout } from "@/protocol/import/sheet";

const sampleRows = 20;

export function reportOn<Row>(findings: Findings, layout: Layout | null, rows: Row[]) {
  return {
    /** Whether there is no problem, and no question without an answer. */
    ready: findings.isClear(),
    problems: findings.problems(),
    questions: findings.questions,
    layout,
    rowCount: rows.length,
    sample: rows.slice(0, sampleRows),
  };
}
