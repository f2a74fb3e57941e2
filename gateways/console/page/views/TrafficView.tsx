import type { CountEventsResponse } from "api";
import { useState } from "react";
import { formatDay, formatHour, formatNumber } from "../format";
import { useAnswer, useNow } from "../hooks";
import { Empty, IconButton, Panel, Problem, Segments } from "../parts/controls";
import { channelName } from "../state";
import { t } from "../text";
import type { Series } from "./TrafficChart";
import { HOUR_MS, HeatMap, StackedBars } from "./TrafficChart";

const MEASURES = {
  calls: ["CALL_RECEIVED", "CALL_PLACED"],
  transmissions: ["TRANSMISSION_RECORDED"],
  unanswered: ["CALL_UNANSWERED"],
} as const;
type Measure = keyof typeof MEASURES;

const COLOURS = 5;

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function addUp(series: Series[], hours: number): number[] {
  return Array.from(
    { length: hours },
    (_, hour) => sum(series.map(({ counts }) => counts[hour] ?? 0)),
  );
}

/** One for each channel that has any, the busiest first. */
function seriesOf(
  response: CountEventsResponse | undefined,
  start: number,
  hours: number,
): Series[] {
  const byChannel = new Map<string, number[]>();
  for (const { startTime, channel, events } of response?.counts ?? []) {
    const hour = Math.round((Date.parse(startTime ?? "") - start) / HOUR_MS);
    const counts = byChannel.get(channel) ?? new Array<number>(hours).fill(0);
    byChannel.set(channel, counts);
    counts[hour] = Number(events);
  }
  return [...byChannel]
    .map(([id, counts]) => ({
      id,
      name: channelName(id) || t("traffic.noChannel"),
      counts,
      total: sum(counts),
    }))
    .sort((a, b) => b.total - a.total);
}

function Figure({ label, value }: { label: string; value: string }) {
  return <div><dt>{label}</dt><dd>{value}</dd></div>;
}

export function TrafficView() {
  const [measure, setMeasure] = useState<Measure>("calls");
  const [hours, setHours] = useState(24);
  const [back, setBack] = useState(0);
  const end = new Date(useNow()).setMinutes(60, 0, 0) - back * hours * HOUR_MS;
  const start = end - hours * HOUR_MS;
  const filter = {
    types: [...MEASURES[measure]],
    startTime: new Date(start).toISOString(),
    endTime: new Date(end).toISOString(),
  };
  const { value, error, fresh } = useAnswer("Journal.CountEvents", { filter }, { every: 30000 });
  const series = seriesOf(fresh ? value : undefined, start, hours);
  const totals = addUp(series, hours);
  const rest = series.slice(COLOURS);
  const others = rest.length > 0
    ? [
      {
        id: " ",
        name: t("traffic.others"),
        counts: addUp(rest, hours),
        total: sum(rest.map(({ total }) => total)),
      },
    ]
    : [];
  const peak = start + totals.indexOf(Math.max(...totals)) * HOUR_MS;
  const tools = (
    <>
      <Segments
        label={t("traffic.measure")}
        value={measure}
        onChange={setMeasure}
        options={(Object.keys(MEASURES) as Measure[]).map((each) => [each, t(`traffic.${each}`)])}
      />
      <Segments
        label={t("traffic.span")}
        value={hours}
        onChange={(span) => { setHours(span); setBack(0); }}
        options={[[24, t("traffic.day")], [168, t("traffic.week")]]}
      />
      <IconButton icon="back" label={t("history.older")} onClick={() => setBack(back + 1)} />
      <IconButton
        icon="forward"
        label={t("history.newer")}
        disabled={back === 0}
        onClick={() => setBack(back - 1)}
      />
    </>
  );
  return (
    <Panel title={t("view.traffic")} look="view traffic" tools={tools}>
      <Problem text={error && `${t("history.unavailable")} ${error}`} />
      <div className="scrolls" tabIndex={0}>
        <dl className="figures">
          <Figure label={t("traffic.span")} value={`${formatDay(start)} – ${formatDay(end - 1)}`} />
          <Figure
            label={t("traffic.total")}
            value={fresh && value ? formatNumber(sum(totals)) : "–"}
          />
          <Figure
            label={t("traffic.peak")}
            value={series[0] ? `${formatDay(peak)} ${formatHour(peak)}` : "–"}
          />
          <Figure label={t("traffic.busiest")} value={series[0]?.name ?? "–"} />
        </dl>
        {series.length > 0 && (
          <>
            <StackedBars
              series={[...series.slice(0, COLOURS), ...others]}
              totals={totals}
              start={start}
            />
            <HeatMap series={series} start={start} />
          </>
        )}
        {series.length === 0 && fresh && value && (
          <Empty icon="traffic" title={t("traffic.none")} />
        )}
      </div>
    </Panel>
  );
}
