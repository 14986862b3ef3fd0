import { useCallback } from "react";
import { useFormatter } from "use-intl";

const formats = {
  date: { dateStyle: "medium" },
  time: { timeStyle: "short" },
  dateTime: { dateStyle: "medium", timeStyle: "short" },
  day: { dateStyle: "full" },
  month: { month: "short", year: "numeric" },
} as const;

/** `recent` is as short as it can be: the time for today, day and month for this year. */
type DateFormat = keyof typeof formats | "recent";

/** Writes dates in the member's language and time zone. */
export function useDateText() {
  const { dateTime } = useFormatter();
  return useCallback(
    (value: string | Date, format: DateFormat = "dateTime") => {
      const date = new Date(value);
      if (format !== "recent") return dateTime(date, formats[format]);
      const now = new Date();
      if (dateTime(date, formats.date) === dateTime(now, formats.date)) return dateTime(date, formats.time);
      const thisYear = dateTime(date, { year: "numeric" }) === dateTime(now, { year: "numeric" });
      return dateTime(date, thisYear ? { day: "numeric", month: "short" } : formats.date);
    },
    [dateTime],
  );
}

export function DateTime({
  value,
  format,
  className,
}: {
  value: string | Date;
  format?: DateFormat;
  className?: string;
}) {
  const dateText = useDateText();
  return (
    <time dateTime={new Date(value).toISOString()} title={dateText(value)} className={className}>
      {dateText(value, format)}
    </time>
  );
}
