import type { Event } from "api";
import { memo } from "react";
import { dotted, formatTime } from "../format";
import { Empty, Panel } from "../parts/controls";
import {
  detailsOf,
  EventTitle,
  isRecordedCode,
  partyOf,
  placeOf,
  ReplayButton,
} from "../parts/events";
import { shownLines } from "../phone/calls";
import { recentEvents, shownChannels } from "../state";
import { useStore } from "../store";
import { t } from "../text";

const ROWS = 50;
/** Steps on the way to something that has a row of its own. The history has them all. */
const MINOR: Event["type"][] = [
  "CODE_HEARD",
  "CODE_SENT",
  "CALL_IDLE_WARNING",
  "TALK_STARTED",
  "TALK_ENDED",
  "ZONE_STARTED",
  "POLL_ANSWERED",
  "LINK_REQUESTED",
  "LINK_KEYS_CHANGED",
];

const Row = memo(function Row({ event }: { event: Event }) {
  const party = partyOf(event);
  // A recording names the call that it was made in, and not who spoke.
  const who = event.recording && party ? t("activity.inCall", { party }) : party;
  const details = dotted(who, detailsOf(event));
  return (
    <li>
      <time>{formatTime(event.time)}</time>
      <EventTitle event={event} />
      <span className="details" title={details}>{details}</span>
      <span className="where">{placeOf(event)}</span>
      {event.recording ? <ReplayButton event={event} /> : <span />}
    </li>
  );
});

export function Activity() {
  const channels = [...useStore(shownChannels), ...useStore(shownLines)];
  const ids = new Set(channels.map(({ id }) => id));
  const zones = new Set(channels.map(({ zone }) => zone));
  const concerns = (event: Event) => event.alarm !== "" || (event.channel || event.line
    ? ids.has(event.channel) || ids.has(event.line)
    : zones.has(event.zone));
  const events = useStore(recentEvents)
    .filter(
      (event) =>
        concerns(event) && !isRecordedCode(event) &&
        (!MINOR.includes(event.type) ||
          (event.type === "CODE_SENT" && !event.callId && !event.subscriber)),
    )
    .slice(0, ROWS);
  return (
    <Panel title={t("activity")} look="activity">
      {events.length === 0 ? <Empty icon="history" title={t("activity.none")} /> : (
        <ol className="scrolls" tabIndex={0} aria-label={t("activity")}>
          {events.map((event) => <Row key={event.id} event={event} />)}
        </ol>
      )}
    </Panel>
  );
}
