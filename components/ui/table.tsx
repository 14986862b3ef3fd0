import clsx from "clsx";
import type { ReactNode } from "react";

type Column<Row> = { header: string; cell: (row: Row) => ReactNode; align?: "end"; hideHeader?: boolean };

type TableProps<Row> = {
  label: string;
  rows: readonly Row[];
  rowKey: (row: Row) => string | number;
  columns: readonly (Column<Row> | false)[];
};

/**
 * Where it has little room each row stacks, with the column names beside the values. The roles are spelt out because
 * some browsers forget that a restyled table is one.
 */
export function Table<Row>({ label, rows, rowKey, columns }: TableProps<Row>) {
  const shown = columns.filter((column) => column !== false);
  return (
    <div className="@container min-w-0 rounded-card border bg-surface shadow-card">
      <table role="table" aria-label={label} className="w-full @max-xl:block">
        <thead role="rowgroup" className="border-b @max-xl:sr-only">
          <tr role="row">
            {shown.map(({ header, align, hideHeader }) => (
              <th
                key={header}
                role="columnheader"
                scope="col"
                className={clsx(
                  "relative px-3 py-3 text-sm font-medium text-muted first:ps-5 last:pe-5",
                  align ? "text-end" : "text-start",
                )}
              >
                <span className={clsx(hideHeader && "sr-only")}>{header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody role="rowgroup" className="divide-y @max-xl:block">
          {rows.map((row) => (
            <tr key={rowKey(row)} role="row" className="break-inside-avoid @max-xl:block @max-xl:px-4 @max-xl:py-3">
              {shown.map(({ header, cell, align, hideHeader }) => (
                <td
                  key={header}
                  role="cell"
                  data-label={hideHeader ? undefined : header}
                  className={clsx(
                    "@xl:px-3 @xl:py-3 @xl:first:ps-5 @xl:last:pe-5",
                    "@max-xl:flex @max-xl:items-baseline @max-xl:justify-between @max-xl:gap-4 @max-xl:py-0.5 @max-xl:text-end @max-xl:has-[>:empty]:hidden",
                    "before:max-w-1/2 before:shrink-0 before:text-start before:text-sm before:text-muted @max-xl:before:content-[attr(data-label)_/_'']",
                    align && "text-end tabular-nums",
                  )}
                >
                  <div className={align ? "min-w-0" : "min-w-0 wrap-anywhere @xl:min-w-20"}>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
