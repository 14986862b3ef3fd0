import { useFormatter } from "use-intl";

const units = ["byte", "kilobyte", "megabyte", "gigabyte", "terabyte"];

/** Sizes in the decimal units that the admin's limits are set in. */
export function useSizeText(): (bytes: number) => string {
  const { number } = useFormatter();
  return (bytes) => {
    const power = Math.max(
      0,
      units.findLastIndex((_, index) => bytes >= 1000 ** index),
    );
    const unitDisplay = power === 0 ? "long" : "short";
    return number(bytes / 1000 ** power, {
      style: "unit",
      unit: units[power],
      unitDisplay,
      maximumFractionDigits: 1,
    }).replace(" ", "\u00a0");
  };
}
