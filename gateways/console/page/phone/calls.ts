// The desk's telephone lines and calls, and what it can do with them.

import type { Channel, PhoneCall } from "api";
import { dotted } from "../format";
import { channelName, desk, deskName, deskState, site, watches } from "../state";
import { derived } from "../store";
import { hasText, t } from "../text";

export const openPhoneCalls = derived(
  [deskState],
  () => deskState.get()?.phoneCalls.filter((call) => call.state !== "ENDED") ?? [],
);

/** The lines that the desk watches, and any other that has one of its calls. */
export const shownLines = derived([site, desk, openPhoneCalls], (): Channel[] => {
  const called = new Set(openPhoneCalls.get().map((call) => call.line));
  return site.get()?.channels.filter(({ id, line }) => line && (watches(id) || called.has(id))) ??
    [];
});

/** This desk is the telephone party's other end. */
export function isAtThisDesk(call: PhoneCall): boolean {
  return call.state !== "ENDED" && call.desk === desk.get()?.id;
}

/** Neither an alarm nor another desk has it. */
export function mayHandle(call: PhoneCall): boolean {
  return call.state !== "ENDED" && !call.alarm && (!call.desk || isAtThisDesk(call));
}

export function callerOf(call: PhoneCall): string {
  return dotted(call.name, call.number) || t("phone.withheld");
}

export function endReasonOf(reason: string): string {
  const key = [`phoneEnd.${reason}`, `end.${reason}`].find(hasText);
  return key ? t(key) : reason;
}

export function phoneStateOf(call: PhoneCall): string {
  if (call.state === "ENDED") return dotted(endReasonOf(call.endReason), call.endDetail);
  if (call.onHold) return t("phone.onHold");
  return call.onAir ? t("phone.onAir") : t(`phone.${call.state}`);
}

/** Whom the telephone party is with. */
export function otherEndOf(call: PhoneCall): string {
  return dotted(
    call.alarm && t("alarm"),
    call.channels.map(channelName).join(", "),
    call.channels.length > 0 && call.radio,
    call.desk && deskName(call.desk),
  );
}
