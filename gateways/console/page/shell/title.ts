// The tab's title, which is all that shows of a page in the background.

import { isWaiting } from "../alarms/alarms";
import { isEarnest, kindOf, subjectOf } from "../announcements/announcements";
import { formatParty } from "../format";
import { isEmergency, stationName, unreadMessages } from "../links/links";
import { callerOf } from "../phone/calls";
import { connection, desk, deskState, isWaitingEmergency } from "../state";
import { follow } from "../store";
import { language, t } from "../text";

function news(): string | undefined {
  const calls = deskState.get()?.calls ?? [];
  const emergency = calls.find(isWaitingEmergency);
  const ringing = calls.find((call) => call.state === "RINGING");
  if (emergency) {
    return `⚠ ${t("kind.EMERGENCY").toUpperCase()}: ${formatParty(emergency.subscriber)}`;
  }
  const alarm = deskState.get()?.alarms.find(isWaiting);
  if (alarm) return `⚠ ${t("alarm").toUpperCase()}: ${alarm.label}`;
  const fire = deskState.get()?.announcements.find(isEarnest);
  if (fire) return `⚠ ${kindOf(fire).toUpperCase()}: ${subjectOf(fire)}`;
  const [message] = unreadMessages.get();
  if (message && isEmergency(message)) {
    return `⚠ ${t("links.emergency").toUpperCase()}: ${stationName(message.caller)}`;
  }
  if (connection.get() === "down" || connection.get() === "ended") return `⚠ ${t("link.down")}`;
  if (ringing) return `${t("state.RINGING")}: ${formatParty(ringing.subscriber)}`;
  const phone = deskState.get()?.phoneCalls.find((call) => call.state === "RINGING");
  if (phone) return `${t("phone")}: ${callerOf(phone)}`;
  if (message) return `${t("linkKind.MESSAGE")}: ${stationName(message.caller)}`;
  return desk.get()?.name;
}

export function startTitle(): void {
  follow([deskState, unreadMessages, desk, connection, language], () => {
    document.title = [news(), "Pentone"].filter(Boolean).join(" · ");
  });
}
