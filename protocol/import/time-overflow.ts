/** TimeOverflow's member export, whose balances are in seconds though no heading says so. */
import type { Field } from "./answers";
import { keyOf } from "./headings";
import type { Table } from "./table";

export const timeOverflowColumns: Partial<Record<Field, number>> = {
  name: 1,
  email: 2,
  phone: 3,
  language: 7,
  balance: 8,
};

/** The headings that a member list of another origin is unlikely to have together. */
const ownHeadings = [
  /^n$/,
  /^(alternativephone|telefonoalternativo)$/,
  /^(created|creado)$/,
  /^(lastlogin|fechaultimologin)$/,
  /^locale$/,
];

/**
 * `untouched` goes by the layout and the values, as the headings are in the exporter's language. `rearranged` has all
 * of the export's own headings, and `perhaps` too few to be sure.
 */
export function likenessToTimeOverflow({ header, rows }: Table): "untouched" | "rearranged" | "perhaps" | "none" {
  const keys = header.cells.map(keyOf);
  const hasLayout = keys[0] === "n" && keys.filter(Boolean).length === 9;
  const hasValues = rows.every(
    ({ cells: [, , , , , created = "", , locale = ""] }) =>
      /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d (UTC|[+-]\d{4})$/.test(created) && /^([a-z]{2}(-[A-Z]{2})?)?$/.test(locale),
  );
  if (hasLayout && hasValues) return "untouched";
  const shared = ownHeadings.filter((pattern) => keys.some((key) => pattern.test(key))).length;
  if (shared === ownHeadings.length) return "rearranged";
  return hasLayout || shared >= 2 ? "perhaps" : "none";
}
