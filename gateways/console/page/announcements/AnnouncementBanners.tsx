// Countdowns, running evacuations and sounding faults, above every view.

import type { Announcement } from "api";
import { classes, dotted, formatClock } from "../format";
import { useArmed, useNow } from "../hooks";
import { Button, onFirstClick } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { Warning } from "../shell/Banners";
import { currentView } from "../shell/navigation";
import { mayDispatch } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import {
  announcements,
  faultName,
  faults,
  isEarnest,
  kindOf,
  originOf,
  silenceFaults,
  startOf,
  stop,
  subjectOf,
  timingOf,
} from "./announcements";

function Timing({ of }: { of: Announcement }) {
  return <span role="timer">{timingOf(of, useNow())}</span>;
}

function Countdown({ announcement, more }: { announcement: Announcement; more: number }) {
  const left = formatClock(startOf(announcement) - useNow());
  const mayAct = useStore(mayDispatch);
  const armed = useArmed();
  const earnest = isEarnest(announcement);
  return (
    <div className={classes("alarm-banner starting", !earnest && "mild")}>
      <Icon name={earnest ? "emergency" : "announce"} />
      <div>
        <p role="alert">
          <strong>{kindOf(announcement)}</strong>
          <bdi>{subjectOf(announcement)}</bdi>
        </p>
        <span className="where">{dotted(originOf(announcement), t("countdown.unless"))}</span>
      </div>
      {more > 0 && (
        <a className="more" href="#announcements">{t("emergency.more", { count: more })}</a>
      )}
      <span role="timer">{left}</span>
      {mayAct && (
        <Button look="large" disabled={!armed} onClick={onFirstClick(() => stop(announcement))}>
          {t("countdown.cancel")}
        </Button>
      )}
    </div>
  );
}

function Reminder({ of: [first, ...rest] }: { of: Announcement[] }) {
  return first ? (
    <a className={classes("alarm-reminder", !isEarnest(first) && "mild")} href="#announcements">
      <Icon name={first.state === "DEFERRED" ? "waiting" : "announce"} />
      <strong>{kindOf(first)}</strong>
      <bdi>{subjectOf(first)}</bdi>
      <Timing of={first} />
      {rest.length > 0 && <strong>{t("emergency.more", { count: rest.length })}</strong>}
      <Icon name="forward" />
    </a>
  ) : null;
}

function SoundingFaults() {
  const [newest, ...rest] = useStore(faults).filter(({ silenced }) => !silenced);
  const mayAct = useStore(mayDispatch);
  if (!newest) return null;
  const detail = dotted(
    faultName(newest),
    newest.cause,
    newest.clearTime && t("fault.cleared"),
    rest.length > 0 && t("emergency.more", { count: rest.length }),
  );
  return (
    <Warning icon="warning" title={t("fault.title")} detail={detail}>
      {mayAct && <Button onClick={onFirstClick(silenceFaults)}>{t("faults.silence")}</Button>}
    </Warning>
  );
}

export function AnnouncementBanners() {
  const all = useStore(announcements);
  const elsewhere = useStore(currentView) !== "announcements";
  const warnings = all.filter(({ state }) => state === "WARNING");
  // The one that starts soonest, but a test never hides a fire.
  const next = warnings.find(isEarnest) ?? warnings[0];
  const playing = all.filter(({ state, kind }) => state === "PLAYING" && kind !== "BELL");
  return (
    <>
      {next && <Countdown key={next.id} announcement={next} more={warnings.length - 1} />}
      {elsewhere && (
        <>
          <Reminder of={playing.sort((a, b) => Number(isEarnest(b)) - Number(isEarnest(a)))} />
          <Reminder of={all.filter(({ state }) => state === "DEFERRED")} />
          <SoundingFaults />
        </>
      )}
    </>
  );
}
