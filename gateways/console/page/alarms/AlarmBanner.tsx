// Open alarms, above every view.

import type { Alarm } from "api";
import { dotted, formatClock, formatMoment } from "../format";
import { useArmed, useNow } from "../hooks";
import { Button, onFirstClick } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { currentView } from "../shell/navigation";
import { mayDispatch } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import {
  acknowledge,
  isWaiting,
  openAlarms,
  progressOf,
  troubleOf,
  whereOf,
  whoOf,
} from "./alarms";

function Waiting({ alarm, more }: { alarm: Alarm; more: number }) {
  const waited = formatClock(useNow() - Date.parse(alarm.createTime ?? ""));
  const mayAct = useStore(mayDispatch);
  const armed = useArmed();
  const trouble = troubleOf(alarm);
  return (
    <div className="alarm-banner">
      <Icon name="alarm" />
      <div>
        <p role="alert">
          <strong>{t("alarm")}</strong>
          <bdi>{dotted(alarm.label, whoOf(alarm))}</bdi>
        </p>
        <span className="where">
          {dotted(
            whereOf(alarm),
            formatMoment(alarm.createTime),
            t("emergency.waiting", { time: waited }),
            progressOf(alarm),
          )}
          {trouble && <b className="trouble" role="alert"><Icon name="warning" />{trouble}</b>}
        </span>
      </div>
      {more > 0 && <a className="more" href="#alarms">{t("emergency.more", { count: more })}</a>}
      {mayAct && (
        <Button look="large" disabled={!armed} onClick={onFirstClick(() => acknowledge(alarm))}>
          {t("alarm.acknowledge")}
        </Button>
      )}
    </div>
  );
}

/** The alarm that has waited longest; or a quiet reminder of those that have yet to be closed. */
export function AlarmBanner() {
  const alarms = useStore(openAlarms);
  const elsewhere = useStore(currentView) !== "alarms";
  const waiting = alarms.filter(isWaiting);
  if (waiting[0]) {
    return <Waiting key={waiting[0].id} alarm={waiting[0]} more={waiting.length - 1} />;
  }
  const newest = alarms.at(-1);
  if (!newest || !elsewhere) return null;
  return (
    <a className="alarm-reminder" href="#alarms">
      <Icon name="alarm" />
      <strong>{t("alarms.open", { count: alarms.length })}</strong>
      <bdi>{dotted(newest.label, whoOf(newest), progressOf(newest))}</bdi>
      <Icon name="forward" />
    </a>
  );
}
