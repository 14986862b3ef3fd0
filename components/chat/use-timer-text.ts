import { useFormatter } from "use-intl";

const units = [
  ["week", 7 * 24 * 60 * 60],
  ["day", 24 * 60 * 60],
  ["hour", 60 * 60],
  ["minute", 60],
] as const;

/** "8 hours", in the member's language. */
export function useTimerText(): (seconds: number) => string {
  const format = useFormatter();
  return (seconds) => {
    const [unit, unitSeconds] = units.find(([, size]) => seconds % size === 0) ?? ["second", 1];
    return format.number(seconds / unitSeconds, { style: "unit", unit, unitDisplay: "long" });
  };
}
