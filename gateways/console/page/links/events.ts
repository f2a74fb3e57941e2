// The events of links, in words.

import type { Event } from "api";
import { dotted, formatSeconds } from "../format";
import type { IconName } from "../parts/Icon";
import { deskName } from "../state";
import { hasText, t } from "../text";
import { isEmergency, isFailure, outcomeName, peerName } from "./links";

export function isLinkEvent({ type }: Event): boolean {
  return type.startsWith("LINK_");
}

function isEmergencyMessage(event: Event): boolean {
  return event.type === "LINK_MESSAGE_RECEIVED" && isEmergency(event);
}

/** Where the event's type alone would say too little. */
export function linkTitleOf(event: Event): string | undefined {
  if (isEmergencyMessage(event)) return t("links.emergency");
  const key = `sending.${event.type}`;
  return event.linkKind === "MESSAGE" && hasText(key) ? t(key) : undefined;
}

/** Likewise. */
export function linkIconOf(event: Event): IconName | undefined {
  if (isEmergencyMessage(event)) return "emergency";
  if (event.type === "LINK_ENDED" && isFailure(event.reason)) return "warning";
  const outgoing = event.type === "LINK_REQUESTED" || event.type === "LINK_ENDED";
  return outgoing && event.linkKind === "MESSAGE" ? "send" : undefined;
}

export function linkDetailsOf(event: Event): string {
  const { type, reason, detail, linkKind, priority } = event;
  if (type === "LINK_KEYS_CHANGED") return detail;
  if (type === "LINK_INTRUDER") {
    const key = `intruder.${reason}`;
    return dotted(hasText(key) ? t(key) : reason, detail);
  }
  const arrow = linkKind !== "MESSAGE" ? "↔" : type.startsWith("LINK_MESSAGE_") ? "←" : "→";
  return dotted(
    reason && outcomeName(reason),
    linkKind !== "MESSAGE" && linkKind !== "VOICE" && t(`linkKind.${linkKind}`),
    `${arrow} ${peerName(event.peer)}`,
    event.note,
    priority !== "PRIORITY_NORMAL" && !isEmergencyMessage(event) && t(`priority.${priority}`),
    type === "LINK_CONNECTED" ? t("links.poolChannel", { number: detail })
      : reason !== "MERGED" && detail,
    event.desk && deskName(event.desk),
    event.duration && formatSeconds(event.duration),
  );
}
