import type { Event, EventFilter } from "api";
import { useState } from "react";
import { formatDay, formatNumber, formatTime } from "../format";
import { useAnswer, useBusy } from "../hooks";
import { attempt, notify } from "../notices";
import { Button, Choice, Empty, Field, IconButton, Panel, Problem } from "../parts/controls";
import { download } from "../parts/download";
import { detailsOf, EventTitle, partyOf, placeOf, ReplayButton } from "../parts/events";
import { fetchRecording } from "../sound/replay";
import { hasAlarms, hasLines, hasLinks, site } from "../state";
import { Store, useStore } from "../store";
import { t } from "../text";
import { exportCsv, MAX_CSV_ROWS } from "./csv";

const GROUPS = {
  all: [],
  calls: [
    "CALL_RECEIVED",
    "CALL_REPEATED",
    "CALL_PLACED",
    "CALL_ANSWERED",
    "CALL_JOINED",
    "CALL_UNANSWERED",
    "CALL_ENDED",
    "MISSED_CALL_DELETED",
  ],
  phone: [
    "PHONE_CALL_RECEIVED",
    "PHONE_CALL_PLACED",
    "PHONE_CALL_CONNECTED",
    "PHONE_CALL_ENDED",
    "PHONE_CALL_REFUSED",
    "PHONE_MODE_CHANGED",
  ],
  alarms: [
    "ALARM_RAISED",
    "ALARM_REPEATED",
    "ALARM_STALLED",
    "ALARM_ACKNOWLEDGED",
    "ALARM_CLOSED",
    "RULE_STARTED",
    "RULE_CANCELLED",
    "CONTROL_REFUSED",
    "MEMO_RECORDED",
    "MESSAGE_PLAYED",
  ],
  announcements: [
    "ANNOUNCEMENT_WARNING",
    "ANNOUNCEMENT_STARTED",
    "ANNOUNCEMENT_DEFERRED",
    "ANNOUNCEMENT_ENDED",
  ],
  links: [
    "LINK_REQUESTED",
    "LINK_WAITING",
    "LINK_CONNECTED",
    "LINK_ENDED",
    "LINK_MESSAGE_RECEIVED",
    "LINK_MESSAGE_READ",
    "LINK_INTRUDER",
    "LINK_KEYS_CHANGED",
  ],
  polling: ["POLLING_SWITCHED", "POLL_ANSWERED", "POLL_MISSED"],
  recordings: ["TRANSMISSION_RECORDED"],
  talk: ["TALK_STARTED", "TALK_ENDED", "TALK_REFUSED"],
  codes: ["CODE_HEARD", "CODE_SENT", "CODE_NOT_SENT", "SUBSCRIBER_IDENTIFIED"],
  faults: [
    "FAULT",
    "FAULT_CLEARED",
    "FAULTS_SILENCED",
    "CODE_NOT_SENT",
    "MESSAGE_NOT_PLAYED",
    "ZONE_STARTED",
    "LINK_INTRUDER",
  ],
  changes: [
    "SITE_CHANGED",
    "TOKEN_CREATED",
    "TOKEN_REVOKED",
    "BOX_PROGRAMMED",
    "ACCESS_CODE_SET",
    "PATCH_CREATED",
    "PATCH_ENDED",
    "RECEIVER_CHANGED",
    "PROFILE_SWITCHED",
    "POINT_CHANGED",
    "MESSAGE_STORED",
    "MESSAGE_DELETED",
    "LINK_KEYS_CHANGED",
  ],
} as const;
type Group = keyof typeof GROUPS;

const UNFILTERED = {
  group: "all" as Group,
  channel: "",
  desk: "",
  subscriber: "",
  from: "",
  until: "",
};
/** `pages` has the token of each page after the first that has been turned to. */
const choices = new Store({ ...UNFILTERED, pages: [] as string[] });

function filterOf({
  group,
  channel,
  desk,
  subscriber,
  from,
  until,
}: typeof UNFILTERED): Partial<EventFilter> {
  const time = (local: string) => (Number.isNaN(Date.parse(local))
    ? undefined
    : new Date(local).toISOString());
  return {
    types: [...GROUPS[group]],
    channel,
    desk,
    subscriber: subscriber.trim(),
    startTime: time(from),
    endTime: time(until),
  };
}

function Filters() {
  const chosen = useStore(choices);
  const settings = useStore(site);
  const applies: Partial<Record<Group, boolean>> = {
    phone: useStore(hasLines),
    alarms: useStore(hasAlarms),
    links: useStore(hasLinks),
    polling: Boolean(settings?.polling.length),
  };
  const groups = (Object.keys(GROUPS) as Group[]).filter((group) => applies[group] ?? true);
  const change = (part: Partial<typeof UNFILTERED>) =>
    choices.set({ ...chosen, ...part, pages: [] });
  const among = (items: { id: string; name: string }[] = []) => [
    ["", t("all")] as const,
    ...items.map(({ id, name }) => [id, name || id] as const),
  ];
  return (
    <div className="filters">
      <Field label={t("history.events")}>
        <Choice
          id="history-group"
          label={t("history.events")}
          value={chosen.group}
          onChange={(group) => change({ group })}
          options={groups.map((group) => [group, t(`group.${group}`)])}
        />
      </Field>
      <Field label={t("channel")}>
        <Choice
          label={t("channel")}
          value={chosen.channel}
          onChange={(channel) => change({ channel })}
          options={among(settings?.channels)}
        />
      </Field>
      <Field label={t("desk")}>
        <Choice
          label={t("desk")}
          value={chosen.desk}
          onChange={(desk) => change({ desk })}
          options={among(settings?.desks)}
        />
      </Field>
      <Field label={t("number")}>
        <input
          id="history-number"
          inputMode="numeric"
          maxLength={64}
          value={chosen.subscriber}
          onChange={(event) => change({ subscriber: event.target.value })}
        />
      </Field>
      <Field label={t("history.from")}>
        <input
          type="datetime-local"
          value={chosen.from}
          onChange={(event) => change({ from: event.target.value })}
        />
      </Field>
      <Field label={t("history.until")}>
        <input
          type="datetime-local"
          value={chosen.until}
          onChange={(event) => change({ until: event.target.value })}
        />
      </Field>
    </div>
  );
}

async function saveRecording(event: Event): Promise<void> {
  const ogg = await attempt("failed.replay", fetchRecording(event));
  if (ogg) download(`${event.time}-${event.channel}.opus`.replace(/:/g, "-"), "audio/ogg", [ogg]);
}

function Row({ event }: { event: Event }) {
  return (
    <tr>
      <td className="moment"><span>{formatDay(event.time)}</span> {formatTime(event.time)}</td>
      <td><EventTitle event={event} /></td>
      <td className="name">{placeOf(event)}</td>
      <td className="name"><bdi>{partyOf(event)}</bdi></td>
      <td className="wide soft">{detailsOf(event)}</td>
      <td className="soft">{event.user}</td>
      <td className="tools">
        {event.recording && (
          <>
            <ReplayButton event={event} />
            <IconButton
              icon="download"
              label={t("history.save")}
              onClick={() => saveRecording(event)}
            />
          </>
        )}
      </td>
    </tr>
  );
}

export function HistoryView() {
  const chosen = useStore(choices);
  const { pages } = chosen;
  const filter = filterOf(chosen);
  const { value, error, fresh } = useAnswer(
    "Journal.ListEvents",
    { filter, pageToken: pages.at(-1) },
    { every: pages.length === 0 ? 2000 : undefined },
  );
  const [busy, run] = useBusy();
  // Rows stand still under the pointer, so that a click plays the recording that was aimed at.
  const [held, setHeld] = useState<Event[]>();
  const events = held ?? value?.events ?? [];
  const turnTo = (next: string[]) => choices.set({ ...chosen, pages: next });
  const save = async () => {
    const whole = await attempt("failed.export", exportCsv(filter));
    if (whole === false) {
      notify(t("history.truncated", { count: formatNumber(MAX_CSV_ROWS) }), "", true);
    }
  };
  const tools = (
    <>
      <Button look="quiet" onClick={() => choices.set({ ...UNFILTERED, pages: [] })}>
        {t("history.reset")}
      </Button>
      <Button id="export" icon="download" disabled={busy} onClick={() => run(save)}>
        {t("history.export")}
      </Button>
      <IconButton
        icon="back"
        label={t("page.previous")}
        disabled={pages.length === 0}
        onClick={() => turnTo(pages.slice(0, -1))}
      />
      <IconButton
        icon="forward"
        label={t("page.next")}
        disabled={!fresh || !value?.nextPageToken}
        onClick={() => turnTo([...pages, value?.nextPageToken ?? ""])}
      />
    </>
  );
  return (
    <Panel title={t("view.history")} look="view history" tools={tools}>
      <Filters />
      <Problem text={error && `${t("history.unavailable")} ${error}`} />
      <div
        key={pages.length}
        className="scrolls"
        tabIndex={0}
        onMouseOver={({ target }) =>
          setHeld((target as Element).closest(".tools") && fresh ? events : undefined)
        }
        onMouseLeave={() => setHeld(undefined)}
      >
        <table>
          <thead>
            <tr>
              {([
                "time",
                "history.event",
                "channel",
                "subscriber",
                "details",
                "user",
              ] as const).map((key) => <th key={key}>{t(key)}</th>)}
              <td />
            </tr>
          </thead>
          <tbody>{events.map((event) => <Row key={event.id} event={event} />)}</tbody>
        </table>
        {value?.events.length === 0 && <Empty icon="history" title={t("history.none")} />}
      </div>
    </Panel>
  );
}
