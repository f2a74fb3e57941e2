// Traffic by hour: as bars, and channel by channel. Both share their columns.

import { formatDay, formatHour, formatNumber } from "../format";
import { t } from "../text";

export const HOUR_MS = 3600000;
const GRID_LINES = 4;

export interface Series {
  id: string;
  name: string;
  /** By hour. */
  counts: number[];
  total: number;
}

/** The least round step with which the grid reaches `most`. */
function gridStep(most: number): number {
  const least = Math.max(1, most / GRID_LINES);
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 3, 5].find((factor) => factor * decade >= least) ?? 10);
}

function hourName(start: number, hour: number): string {
  const time = start + hour * HOUR_MS;
  return `${formatDay(time)} ${formatHour(time)}`;
}

function axisLabel(time: number, hours: number): string | undefined {
  const hour = new Date(time).getHours();
  if (hour === 0) return formatDay(time);
  return hours <= 24 && hour % 3 === 0 ? formatHour(time) : undefined;
}

export function StackedBars({
  series,
  totals,
  start,
}: { series: Series[]; totals: number[]; start: number }) {
  const step = gridStep(Math.max(...totals));
  const summary = (hour: number) =>
    [
      `${hourName(start, hour)}: ${totals[hour]}`,
      ...series
        .filter(({ counts }) => counts[hour])
        .map(({ name, counts }) => `${name}: ${counts[hour]}`),
    ].join("\n");
  return (
    <figure
      className={totals.length > 24 ? "chart fine" : "chart"}
      aria-label={t("traffic.byHour")}
    >
      <figcaption>
        {series.map(({ id, name }, index) => (
          <span key={id}><i className={`series-${index}`} /><bdi>{name}</bdi></span>
        ))}
      </figcaption>
      <div className="plot">
        <div className="grid-lines" aria-hidden="true">
          {Array.from({ length: GRID_LINES + 1 }, (_, line) => (
            <div key={line}><span>{formatNumber(line * step)}</span></div>
          ))}
        </div>
        {totals.map((_, hour) => (
          <div key={hour} className="bar" role="img" title={summary(hour)}>
            {series.map(({ id, counts }, index) => Boolean(counts[hour]) && (
              <i
                key={id}
                className={`series-${index}`}
                style={{ height: `${(100 * (counts[hour] ?? 0)) / (step * GRID_LINES)}%` }}
              />
            ))}
            <span>{axisLabel(start + hour * HOUR_MS, totals.length)}</span>
          </div>
        ))}
      </div>
    </figure>
  );
}

const MAX_HEAT_ROWS = 100;

export function HeatMap({ series, start }: { series: Series[]; start: number }) {
  const most = Math.max(...series.map(({ counts }) => Math.max(...counts)));
  return (
    <div
      className={(series[0]?.counts.length ?? 0) > 24 ? "heat-map fine" : "heat-map"}
      role="table"
      aria-label={t("traffic.byChannel")}
    >
      {series.slice(0, MAX_HEAT_ROWS).map(({ id, name, counts, total }) => (
        <div key={id} role="row">
          <bdi role="rowheader" title={name}>{name}</bdi>
          <div role="cell">
            {counts.map((count, hour) => (
              <i
                key={hour}
                title={`${hourName(start, hour)}: ${count}`}
                style={{ opacity: count === 0 ? 0.07 : 0.2 + (0.8 * count) / most }}
              />
            ))}
          </div>
          <strong role="cell">{formatNumber(total)}</strong>
        </div>
      ))}
    </div>
  );
}
