import type { Announcement, Fault } from "api";
import { useEffect } from "react";
import { classes, dotted, formatMoment } from "../format";
import { useArmed, useNow } from "../hooks";
import { Button, CarefulButton, onFirstClick, Panel, Segments, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { deskState, mayDispatch, monitoredLine, site, zoneName } from "../state";
import { Store, usePart, useStore } from "../store";
import { t } from "../text";
import {
  announcements,
  faultName,
  faults,
  isEarnest,
  kindOf,
  originOf,
  silenceFaults,
  stop,
  subjectOf,
  timingOf,
} from "./announcements";
import { Areas } from "./Areas";
import { Messages } from "./Messages";
import { Scenarios } from "./Scenarios";

const PAGES = { areas: Areas, scenarios: Scenarios, messages: Messages };
const openPage = new Store<keyof typeof PAGES>("areas");

/** With a zone out of reach, nobody can say that there are none. */
function None({ text }: { text: string }) {
  return usePart(deskState, (state) => state?.unreachableZones.length === 0)
    ? <Tag icon="ok" look="fine">{text}</Tag>
    : <Tag icon="waiting">{t("health.unknown")}</Tag>;
}

function StopButton({ announcement }: { announcement: Announcement }) {
  const armed = useArmed();
  const { state } = announcement;
  if (state === "PLAYING" && isEarnest(announcement)) {
    return (
      <CarefulButton
        icon="stop"
        question={t("announcement.stop.question")}
        onConfirm={() => stop(announcement)}
      >
        {t("announcement.stop")}
      </CarefulButton>
    );
  }
  const label = state === "DEFERRED"
    ? "announcement.defer"
    : state === "WARNING" ? "countdown.cancel" : "announcement.stop";
  return (
    <Button disabled={!armed} onClick={onFirstClick(() => stop(announcement))}>{t(label)}</Button>
  );
}

function RunningCard({ announcement }: { announcement: Announcement }) {
  const mayAct = useStore(mayDispatch);
  const playing = announcement.state === "PLAYING";
  return (
    <li
      className={classes("announcement", isEarnest(announcement) && "earnest")}
      data-announcement={announcement.id}
    >
      <header>
        <Icon name={playing ? "announce" : "waiting"} />
        <strong>{kindOf(announcement)}</strong>
        <bdi>{originOf(announcement)}</bdi>
      </header>
      <h3><bdi>{subjectOf(announcement)}</bdi></h3>
      <footer>
        <span role="timer">{timingOf(announcement, useNow())}</span>
        {mayAct && <StopButton announcement={announcement} />}
      </footer>
    </li>
  );
}

function Running() {
  const all = useStore(announcements);
  return (
    <Panel title={t("running")} look="running" tools={!all[0] && <None text={t("running.none")} />}>
      {all[0] && (
        <ul className="scrolls">
          {all.map((each) => <RunningCard key={each.id} announcement={each} />)}
        </ul>
      )}
    </Panel>
  );
}

function FaultRow({ fault }: { fault: Fault }) {
  const { zone, cause, startTime, clearTime, silenced } = fault;
  return (
    <li className={classes(!silenced && "new")}>
      <strong><bdi>{faultName(fault)}</bdi></strong>
      {clearTime ? <Tag icon="ok" look="fine">{t("fault.cleared")}</Tag>
        : silenced ? <Tag icon="muted">{t("fault.silenced")}</Tag>
        : <Tag icon="warning" look="alarm">{t("fault.new")}</Tag>}
      <p>{cause}</p>
      <span className="note">
        {dotted(
          zoneName(zone),
          formatMoment(startTime) + (clearTime ? ` – ${formatMoment(clearTime)}` : ""),
        )}
      </span>
    </li>
  );
}

function Faults() {
  const all = useStore(faults);
  const maySilence = useStore(mayDispatch) && all.some(({ silenced }) => !silenced);
  const tools = maySilence
    ? <Button icon="muted" look="primary" onClick={silenceFaults}>{t("faults.silence")}</Button>
    : !all[0] && <None text={t("faults.none")} />;
  return (
    <Panel title={t("faults")} look="faults" tools={tools}>
      {all[0] && (
        <ul className="scrolls" tabIndex={0}>
          {all.map((fault) => <FaultRow key={`${fault.zone} ${fault.what}`} fault={fault} />)}
        </ul>
      )}
    </Panel>
  );
}

export function AnnouncementsView() {
  // Every name on the page comes from the site.
  useStore(site);
  const page = useStore(openPage);
  const Page = PAGES[page];
  // No sound goes on where nothing shows its cause.
  useEffect(() => () => monitoredLine.set(""), []);
  const pages = (
    <Segments
      label={t("announcements")}
      value={page}
      onChange={openPage.set}
      options={(["areas", "scenarios", "messages"] as const).map((each) => [each, t(each)])}
    />
  );
  return (
    <div className="two-panels">
      <Panel title={t("announcements")} look="view announcements" tools={pages}><Page /></Panel>
      <div className="stack">
        <Running />
        <Faults />
      </div>
    </div>
  );
}
