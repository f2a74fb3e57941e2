// The site's open alarms, and how they are put in words.

import type { Alarm } from "api";
import { dotted, formatParty } from "../format";
import { call } from "../gateway";
import { attempt } from "../notices";
import { channelName, deskState, talkerName } from "../state";
import { derived } from "../store";
import { t } from "../text";

/** Oldest first whatever their state, so that none moves under the pointer. */
export const openAlarms = derived([deskState], () =>
  [...(deskState.get()?.alarms ?? [])].sort(
    (a, b) =>
      Date.parse(a.createTime ?? "") - Date.parse(b.createTime ?? "") || a.id.localeCompare(b.id),
  ),
);

export function isWaiting(alarm: Alarm): boolean {
  return alarm.state !== "ACKNOWLEDGED" && alarm.state !== "CLOSED";
}

export function whoOf(alarm: Alarm): string {
  return formatParty({ number: alarm.subscriber, name: alarm.subscriberName });
}

export function whereOf(alarm: Alarm): string {
  return dotted(
    channelName(alarm.channel),
    alarm.count > 1 && t("alarm.count", { count: alarm.count }),
  );
}

/** Who is being called, or who has taken it on. */
export function progressOf(alarm: Alarm): string {
  if (!isWaiting(alarm)) {
    const user = alarm.acknowledgedUser && ` (${alarm.acknowledgedUser})`;
    return t("alarm.acknowledgedBy", { who: talkerName(alarm.acknowledgedBy) + user });
  }
  if (alarm.state !== "ESCALATING" || !alarm.number) return "";
  return t(alarm.trouble ? "alarm.trying" : "alarm.calling", { number: alarm.number });
}

export function troubleOf(alarm: Alarm): string {
  return alarm.trouble.charAt(0).toUpperCase() + alarm.trouble.slice(1);
}

export async function acknowledge({ id }: Alarm): Promise<void> {
  await attempt("failed.acknowledge", call("CallManager.AcknowledgeAlarm", { id }));
}
