import type { Alarm, Rule } from "api";
import type { FormEvent } from "react";
import { classes, dotted, formatMoment } from "../format";
import { call } from "../gateway";
import { useBusy } from "../hooks";
import { attempt, notify } from "../notices";
import { Button, onFirstClick, Panel, Problem, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { deskState, mayDispatch, site } from "../state";
import { Store, usePart, useStore } from "../store";
import { t } from "../text";
import { Points } from "../views/Points";
import {
  acknowledge,
  isWaiting,
  openAlarms,
  progressOf,
  troubleOf,
  whereOf,
  whoOf,
} from "./alarms";
import { Workers } from "./Workers";

/** By alarm. They outlast a look at another view. */
const notes = new Store<Record<string, string>>({});

function Closing({ id }: { id: string }) {
  const note = usePart(notes, (all) => all[id] ?? "");
  const [busy, run] = useBusy();
  const close = (event: FormEvent) => {
    event.preventDefault();
    run(() => attempt("failed.close", call("CallManager.CloseAlarm", { id, note: note.trim() })));
  };
  return (
    <form onSubmit={close}>
      <input
        name="note"
        autoComplete="off"
        maxLength={1000}
        aria-label={t("alarm.note")}
        placeholder={t("alarm.note")}
        value={note}
        onChange={(event) => notes.set({ ...notes.get(), [id]: event.target.value })}
      />
      <button className="button" disabled={busy || note.trim() === ""}>{t("alarm.close")}</button>
    </form>
  );
}

function AlarmCard({ alarm }: { alarm: Alarm }) {
  const mayAct = useStore(mayDispatch);
  const waiting = isWaiting(alarm);
  return (
    <article className={classes("alarm-card", waiting ? "waiting" : "acknowledged")}>
      <Icon name={waiting ? "alarm" : "ok"} />
      <div>
        <h3><bdi>{dotted(alarm.label, whoOf(alarm))}</bdi></h3>
        <p>
          {dotted(
            waiting && t("alarm.waiting"),
            whereOf(alarm),
            formatMoment(alarm.createTime),
            progressOf(alarm),
          )}
        </p>
      </div>
      {mayAct && waiting && (
        <Button look="danger" onClick={onFirstClick(() => acknowledge(alarm))}>
          {t("alarm.acknowledge")}
        </Button>
      )}
      {mayAct && !waiting && <Closing id={alarm.id} />}
      <Problem text={troubleOf(alarm)} />
    </article>
  );
}

function OpenAlarms() {
  const alarms = useStore(openAlarms);
  // With a zone out of reach, nobody can say that there are none.
  const known = usePart(deskState, (state) => state?.unreachableZones.length === 0);
  const none = known
    ? <Tag icon="ok" look="fine">{t("alarms.none")}</Tag>
    : <Tag icon="waiting">{t("health.unknown")}</Tag>;
  return (
    <Panel title={t("alarms")} look="view open-alarms" tools={alarms.length === 0 && none}>
      {alarms.length > 0 && (
        <div className="alarm-list">
          {alarms.map((alarm) => <AlarmCard key={alarm.id} alarm={alarm} />)}
        </div>
      )}
    </Panel>
  );
}

function RuleButtons({ rules }: { rules: Rule[] }) {
  const [busy, run] = useBusy();
  const start = async ({ id, label }: Rule) => {
    if (await attempt("failed.rule", call("CallManager.RunRule", { rule: id }))) {
      notify(t("event.RULE_STARTED"), label || id);
    }
  };
  return (
    <Panel title={t("rules")} look="fixed-calls rules">
      <div>
        {rules.map((rule) => (
          <Button
            key={rule.id}
            title={rule.label}
            disabled={busy}
            onClick={onFirstClick(() => run(() => start(rule)))}
          >
            <span>{rule.label || rule.id}</span>
            <Icon name="play" />
          </Button>
        ))}
      </div>
    </Panel>
  );
}

export function AlarmsView() {
  const settings = useStore(site);
  const mayAct = useStore(mayDispatch);
  const rules = settings?.rules.filter(
    ({ code, opens, closes, at }) => mayAct && !(code || opens || closes || at),
  ) ?? [];
  const hasPoints = Boolean(settings?.points.length);
  return (
    <div className="two-panels">
      <div className="stack">
        <OpenAlarms />
        <Workers />
      </div>
      {(rules.length > 0 || hasPoints) && (
        <div className="stack">
          {rules.length > 0 && <RuleButtons rules={rules} />}
          {hasPoints && (
            <Panel title={t("points")} look="contacts">
              <div className="scrolls" tabIndex={0}><Points /></div>
            </Panel>
          )}
        </div>
      )}
    </div>
  );
}
