// An event in words, for the desk's activity and the history.

import type { Event } from "api";
import { dotted, formatParty, formatSeconds } from "../format";
import { isLinkEvent, linkDetailsOf, linkIconOf, linkTitleOf } from "../links/events";
import { outcomeName } from "../links/links";
import { endReasonOf } from "../phone/calls";
import { replay, replaying, stopReplay } from "../sound/replay";
import { channelName, deskName, nameIn, site, talkerName, zoneName } from "../state";
import { usePart } from "../store";
import { hasText, t } from "../text";
import { IconButton } from "./controls";
import type { IconName } from "./Icon";
import { Icon } from "./Icon";

const ICONS: Partial<Record<Event["type"], IconName>> = {
  FAULT: "warning",
  FAULT_CLEARED: "ok",
  CODE_NOT_SENT: "warning",
  CODE_HEARD: "receiving",
  CODE_SENT: "transmitting",
  CALL_RECEIVED: "incoming",
  CALL_REPEATED: "incoming",
  CALL_PLACED: "outgoing",
  CALL_ANSWERED: "call",
  CALL_JOINED: "group",
  CALL_UNANSWERED: "waiting",
  CALL_ENDED: "end",
  TALK_STARTED: "microphone",
  TALK_ENDED: "microphone",
  TALK_REFUSED: "noMicrophone",
  PATCH_CREATED: "patch",
  PATCH_ENDED: "patch",
  REPEATER_OPENED: "repeater",
  REPEATER_CLOSED: "repeater",
  SITE_CHANGED: "edit",
  MESSAGE_STORED: "edit",
  MESSAGE_DELETED: "remove",
  MESSAGE_PLAYED: "transmitting",
  MESSAGE_NOT_PLAYED: "warning",
  BOX_PROGRAMMED: "telephone",
  ACCESS_CODE_SET: "edit",
  PHONE_CALL_RECEIVED: "incoming",
  PHONE_CALL_PLACED: "outgoing",
  PHONE_CALL_CONNECTED: "call",
  PHONE_CALL_ENDED: "end",
  PHONE_CALL_REFUSED: "end",
  PHONE_MODE_CHANGED: "telephone",
  ALARM_RAISED: "alarm",
  ALARM_REPEATED: "alarm",
  ALARM_STALLED: "warning",
  ALARM_ACKNOWLEDGED: "ok",
  ALARM_CLOSED: "ok",
  RULE_STARTED: "play",
  RULE_CANCELLED: "stop",
  POLLING_SWITCHED: "off",
  POLL_ANSWERED: "ok",
  POLL_MISSED: "warning",
  CONTROL_REFUSED: "warning",
  ANNOUNCEMENT_WARNING: "waiting",
  ANNOUNCEMENT_STARTED: "announce",
  ANNOUNCEMENT_DEFERRED: "waiting",
  ANNOUNCEMENT_ENDED: "stop",
  FAULTS_SILENCED: "muted",
  LINK_REQUESTED: "link",
  LINK_WAITING: "waiting",
  LINK_CONNECTED: "link",
  LINK_ENDED: "link",
  LINK_MESSAGE_RECEIVED: "envelope",
  LINK_MESSAGE_READ: "opened",
  LINK_INTRUDER: "warning",
  LINK_KEYS_CHANGED: "key",
};

function isArrival(event: Event): boolean {
  return event.type === "CALL_RECEIVED" || event.type === "CALL_REPEATED";
}

export function titleOf(event: Event): string {
  if (event.type === "CALL_RECEIVED") return t(`kind.${event.callKind}`);
  if (event.type === "TRANSMISSION_RECORDED") {
    return t(event.direction === "TRANSMITTED" ? "event.transmitted" : "event.received");
  }
  return linkTitleOf(event) ?? t(`event.${event.type}`);
}

function reasonOf({ type, reason, desk }: Event): string {
  // A patch has no desk, and loses only to a call of higher priority.
  if (reason === "CALL_TAKEN" && !desk) return t("floor.PREEMPTED");
  if (type.startsWith("PHONE_CALL_")) return endReasonOf(reason);
  if (type === "PATCH_ENDED") return dotted(t("end.LINK_ENDED"), outcomeName(reason));
  const key =
    `${type === "CALL_ENDED" ? "end" : type.startsWith("TALK_") ? "floor" : "reason"}.${reason}`;
  return hasText(key) ? t(key) : reason;
}

/** The recording of a code that Pentone sent, which may be for anybody on the channel. */
export function isRecordedCode(event: Event): boolean {
  return event.recording !== "" && event.detail.startsWith("code ");
}

export function partyOf(event: Event): string {
  if (isRecordedCode(event)) return "";
  return formatParty({ number: event.subscriber, name: event.subscriberName });
}

export function placeOf(event: Event): string {
  const channel = event.channel || event.line;
  return channel ? channelName(channel) : zoneName(event.zone);
}

/** All but the subscriber, the channel and the user. */
export function detailsOf(event: Event): string {
  if (isLinkEvent(event)) return linkDetailsOf(event);
  const cause = event.reason === "LINK_ENDED" ? outcomeName(event.by) : talkerName(event.by);
  // The detail of these only repeats their reason in English.
  const explained = event.type.startsWith("TALK_") || event.type === "CALL_ENDED";
  // That of these is their label.
  const leads = /^(ALARM|RULE)_/.test(event.type);
  const settings = site.get();
  return dotted(
    event.callKind === "EMERGENCY" && event.type !== "CALL_RECEIVED" && t("kind.EMERGENCY"),
    leads && event.detail,
    event.number + (event.calledNumber && ` → ${event.calledNumber}`),
    event.channel && event.line !== event.channel && channelName(event.line),
    event.code,
    nameIn(settings?.scenarios, event.scenario),
    nameIn(settings?.points, event.point),
    nameIn(settings?.messages, event.message),
    event.desk && deskName(event.desk),
    event.type === "ALARM_ACKNOWLEDGED" && !event.desk && talkerName(event.by),
    event.reason && !event.note && event.reason !== "RELEASED" &&
    reasonOf(event) + (event.by && event.reason !== "MISSED" ? ` (${cause})` : ""),
    event.revision !== "0" && t("revision", { number: event.revision }),
    event.type === "PHONE_MODE_CHANGED" ? nameIn(settings?.phonePatches, event.detail) :
    !explained && !leads && event.detail !== `desk ${event.desk}` && talkerName(event.detail),
    event.note,
    event.duration && formatSeconds(event.duration),
    event.changes.slice(0, 3).join("; ") + (event.changes.length > 3 ? "; …" : ""),
  );
}

export function EventTitle({ event }: { event: Event }) {
  const emergency = event.callKind === "EMERGENCY" && isArrival(event);
  const recorded = event.direction === "TRANSMITTED" ? "transmitting" : "receiving";
  const usual = linkIconOf(event) ?? ICONS[event.type] ?? "info";
  const icon = emergency ? "emergency" : event.recording ? recorded : usual;
  return <span className={`event-title is-${icon}`}><Icon name={icon} />{titleOf(event)}</span>;
}

export function ReplayButton({
  event,
  icon = "play",
  label = t("replay"),
}: { event?: Event; icon?: IconName; label?: string }) {
  const playing = usePart(replaying, (id) => id === event?.recording);
  if (playing) {
    return (
      <IconButton icon="stop" look="replay active" label={t("replay.stop")} onClick={stopReplay} />
    );
  }
  return (
    <IconButton
      icon={icon}
      look="replay"
      label={label}
      disabled={!event}
      onClick={() => event && replay(event)}
    />
  );
}
