import clsx from "clsx";
import { useId } from "react";

/** Without a value it shows only that work goes on. */
export function Progress({
  label,
  value,
  max = 1,
  detail,
}: {
  label: string;
  value?: number;
  max?: number;
  detail?: string;
}) {
  const id = useId();
  const percent = value === undefined ? undefined : Math.round(max > 0 ? Math.min(value / max, 1) * 100 : 0);
  return (
    <div className="flex min-w-0 flex-col gap-1.5">
      <div className="flex flex-wrap justify-between gap-x-3 text-sm">
        <span id={id} className="min-w-0 wrap-anywhere">
          {label}
        </span>
        <span className="shrink-0 text-muted tabular-nums">{detail}</span>
      </div>
      <div
        role="progressbar"
        aria-labelledby={id}
        aria-valuenow={percent}
        className="h-2 overflow-hidden rounded-full bg-line"
      >
        <div
          className={clsx("h-full rounded-full bg-accent transition-[width]", percent === undefined && "animate-pulse")}
          style={{ width: `${percent ?? 100}%` }}
        />
      </div>
    </div>
  );
}
