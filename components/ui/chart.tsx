import clsx from "clsx";
import { useTranslations } from "use-intl";
import { chartTicks } from "./chart-scale";

type Series = { name: string; values: readonly number[] };

type ChartProps = {
  kind: "bar" | "line";
  title: string;
  labels: readonly string[];
  series: readonly Series[];
  formatValue: (value: number) => string;
  /** Grid lines fall on multiples of this. */
  unit?: number;
};

const colours = ["text-accent", "text-warning", "text-edge", "text-danger", "text-ink"];
const colourOf = (index: number) => colours[index % colours.length];
const mostLabels = 4;
const percent = (share: number) => `${share * 100}%`;

/** Drawn in percentages, so that text keeps its size at any width. A screen reader gets the figures as a table. */
export function Chart({ kind, title, labels, series, formatValue, unit = 1 }: ChartProps) {
  const ticks = chartTicks(
    series.flatMap(({ values }) => values),
    unit,
  );
  const [low, high] = [Math.min(...ticks), Math.max(...ticks)];
  const y = (value: number) => (high - value) / (high - low);
  const x = (position: number) => percent(position / labels.length);
  const barWidth = 0.7 / series.length;
  const labelEvery = Math.ceil(labels.length / mostLabels);

  function mark({ name, values }: Series, order: number, value: number, index: number) {
    const tip = <title>{`${labels[index]}, ${name}: ${formatValue(value)}`}</title>;
    if (kind === "bar") {
      const height = percent(Math.abs(y(value) - y(0)));
      return (
        <rect
          key={index}
          x={x(index + 0.15 + order * barWidth)}
          y={percent(y(Math.max(value, 0)))}
          width={x(barWidth * 0.9)}
          height={height}
          rx={3}
        >
          {tip}
        </rect>
      );
    }
    const previous = values[index - 1];
    return (
      <g key={index}>
        {previous !== undefined && (
          <line
            x1={x(index - 0.5)}
            y1={percent(y(previous))}
            x2={x(index + 0.5)}
            y2={percent(y(value))}
            stroke="currentColor"
            strokeWidth={2.5}
          />
        )}
        <circle cx={x(index + 0.5)} cy={percent(y(value))} r={3.5}>
          {tip}
        </circle>
      </g>
    );
  }

  return (
    <figure className="relative flex min-w-0 break-inside-avoid flex-col gap-4">
      <figcaption className="font-medium">{title}</figcaption>
      <div aria-hidden className="flex gap-2 pb-6 text-xs text-muted tabular-nums">
        <div className="-my-2 flex flex-col-reverse justify-between text-end">
          {ticks.map((tick) => (
            <span key={tick}>{formatValue(tick)}</span>
          ))}
        </div>
        <svg className="h-44 min-w-0 flex-1 overflow-visible" fill="currentColor">
          {ticks.map((tick) => (
            <line
              key={tick}
              x2="100%"
              y1={percent(y(tick))}
              y2={percent(y(tick))}
              className={tick === 0 ? "stroke-edge" : "stroke-line"}
            />
          ))}
          {labels.map(
            (label, index) =>
              index % labelEvery === 0 && (
                <text key={index} x={x(index + 0.5)} y="100%" dy={20} textAnchor="middle">
                  {label}
                </text>
              ),
          )}
          {series.map((one, order) => (
            <g key={one.name} className={colourOf(order)}>
              {one.values.map((value, index) => mark(one, order, value, index))}
            </g>
          ))}
        </svg>
      </div>
      {series.length > 1 && (
        <div aria-hidden className="flex flex-wrap gap-x-4 gap-y-1 text-sm">
          {series.map(({ name }, order) => (
            <span key={name} className="flex items-center gap-1.5">
              <span className={clsx("size-3 rounded-sm bg-current", colourOf(order))} />
              {name}
            </span>
          ))}
        </div>
      )}
      <Figures title={title} labels={labels} series={series} formatValue={formatValue} />
    </figure>
  );
}

function Figures({ title, labels, series, formatValue }: Omit<ChartProps, "kind">) {
  const t = useTranslations("common");
  return (
    <div className="sr-only">
      <table aria-label={title}>
        <tbody>
          <tr>
            {[t("period"), ...series.map(({ name }) => name)].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
          {labels.map((label, index) => (
            <tr key={index}>
              <th scope="row">{label}</th>
              {series.map(({ name, values }) => (
                <td key={name}>{formatValue(values[index] ?? 0)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
