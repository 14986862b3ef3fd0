import type { Readable } from "../sealed/opened";

/** Why content cannot be taken as its author's, for the places that show it without room for a full mark. */
export function warningFor({ mode, unconfirmed }: Readable<unknown>): "plain" | "unconfirmed" | null {
  if (mode === "plain") return "plain";
  return unconfirmed ? "unconfirmed" : null;
}
