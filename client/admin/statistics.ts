import { everydayTypes, type PaymentType, paymentTypes } from "@/protocol/ledger/payment";
import { sumOf } from "@/protocol/sum-of";
import type { Connection } from "../connection";

export type Statistics = Awaited<ReturnType<Connection["api"]["admin"]["statistics"]["query"]>>;
export type Month = Statistics["months"][number];

/** Of each type that occurs in these months. */
export function totalsByType(months: Month[]): Month["types"] {
  const all = months.flatMap(({ types }) => types);
  return paymentTypes.flatMap((type) => {
    const rows = all.filter((row) => row.type === type);
    const sum = (key: "count" | "minutes" | "undoneMinutes") => sumOf(rows, (row) => row[key]);
    return rows.length === 0
      ? []
      : [{ type, count: sum("count"), minutes: sum("minutes"), undoneMinutes: sum("undoneMinutes") }];
  });
}

/** Work, gifts and donations, less what was refunded or reversed since. */
export function exchangedMinutes(months: Month[], types: readonly PaymentType[] = everydayTypes): number {
  const rows = totalsByType(months).filter(({ type }) => types.includes(type));
  return sumOf(rows, ({ minutes, undoneMinutes }) => minutes - undoneMinutes);
}
