// A scenario as a picture: a row for each part, on the scenario's own clock.

import type { Announcement, Scenario, Scenario_Part } from "api";
import { classes, dotted, formatClock, seconds } from "../format";
import { useNow } from "../hooks";
import { Icon } from "../parts/Icon";
import { t } from "../text";
import { startOf } from "./announcements";
import { messageName, targetNames } from "./targets";

/** In seconds, as are all times here. */
const TICKS = [5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400, 172800];
const MAX_TICKS = 6;
/** Leaves room for what goes on for ever. */
const OPEN_END = 1.35;

interface Stretch {
  kind: "delay" | "step" | "again";
  message: string;
  from: number;
  /** Infinity for the last. */
  to: number;
}

function stretchesOf({ delay, steps }: Scenario_Part): Stretch[] {
  const stretches: Stretch[] = [];
  const add = (kind: Stretch["kind"], length: number, message = "") => {
    const from = stretches.at(-1)?.to ?? 0;
    if (length > 0 && from < Infinity) stretches.push({ kind, message, from, to: from + length });
  };
  add("delay", seconds(delay));
  for (const { message, duration } of steps) add("step", seconds(duration) || Infinity, message);
  add("again", Infinity);
  return stretches;
}

/** A part that repeats goes back to its first step. */
function placeIn(stretches: Stretch[], elapsed: number): number {
  const first = stretches.find(({ kind }) => kind === "step")?.from ?? 0;
  const again = stretches.find(({ kind }) => kind === "again")?.from ?? Infinity;
  return elapsed < again ? elapsed : first + ((elapsed - first) % (again - first));
}

const clock = (time: number) => formatClock(1000 * time);
const share = (time: number, span: number) => `${100 * Math.min(1, time / span)}%`;

function Track({
  stretches,
  span,
  elapsed,
}: { stretches: Stretch[]; span: number; elapsed?: number }) {
  const place = elapsed === undefined ? undefined : placeIn(stretches, elapsed);
  return (
    <div className="track">
      <ol>
        {stretches.map(({ kind, message, from, to }) => {
          const name = kind === "step" ? messageName(message) : t(`timeline.${kind}`);
          const times = to < Infinity
            ? `${clock(from)} – ${clock(to)}`
            : t("timeline.from", { time: clock(from) });
          return (
            <li
              key={from}
              className={classes(kind, to === Infinity && "endless")}
              style={{ width: share(Math.min(to, span) - from, span) }}
              title={dotted(name, times)}
              aria-current={place !== undefined && from <= place && place < to ? "step" : undefined}
            >
              {kind === "again" && <Icon name="repeater" />}
              <bdi>{name}</bdi>
            </li>
          );
        })}
      </ol>
      {place !== undefined && <span className="needle" style={{ left: share(place, span) }} />}
    </div>
  );
}

export function Timeline({ scenario, run }: { scenario: Scenario; run?: Announcement }) {
  const now = useNow();
  const elapsed = run && (Math.max(0, now - startOf(run)) / 1000) * Math.max(1, run.rehearsal);
  const rows = scenario.parts.map((part) => ({ part, stretches: stretchesOf(part) }));
  const lastChange = Math.max(...rows.map(({ stretches }) => stretches.at(-1)?.from ?? 0));
  const span = lastChange * OPEN_END || 60;
  const tick = TICKS.find((each) => span / each <= MAX_TICKS) ?? span;
  const ticks = Array.from({ length: Math.ceil((0.95 * span) / tick) }, (_, index) => index * tick);
  return (
    <div className="timeline">
      <dl>
        {rows.map(({ part, stretches }, index) => (
          <div key={index}>
            <dt title={targetNames(part.targets)}>{targetNames(part.targets)}</dt>
            <dd><Track stretches={stretches} span={span} elapsed={elapsed} /></dd>
          </div>
        ))}
      </dl>
      <div className="ticks" aria-hidden="true">
        {ticks.map((at) => <time key={at} style={{ left: share(at, span) }}>{clock(at)}</time>)}
      </div>
    </div>
  );
}
