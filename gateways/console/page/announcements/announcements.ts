// The site's announcements and faults, how they are put in words, and what a desk does with them.

import type { Announcement, Fault } from "api";
import { dotted, formatClock } from "../format";
import type { Request } from "../gateway";
import { call } from "../gateway";
import { attempt } from "../notices";
import { channelName, deskState, nameIn, site } from "../state";
import { derived } from "../store";
import { t } from "../text";
import { messageName, targetNames } from "./targets";

export const startOf = ({ startTime }: Announcement): number => Date.parse(startTime ?? "");

/** The earliest start first. */
export const announcements = derived([deskState], () =>
  [...(deskState.get()?.announcements ?? [])].sort(
    (a, b) => startOf(a) - startOf(b) || a.id.localeCompare(b.id),
  ),
);

export const faults = derived([deskState], () => deskState.get()?.faults ?? []);

/** People are told to leave or to shelter, in earnest. */
export function isEarnest({ kind, rehearsal }: Announcement): boolean {
  return kind !== "BELL" && kind !== "TEST" && rehearsal === 0;
}

export function kindOf({ kind, rehearsal }: Announcement): string {
  return rehearsal > 0 ? `${t("reason.REHEARSAL")} ×${rehearsal}` : t(`reason.${kind}`);
}

export function subjectOf({ scenario, message, targets }: Announcement): string {
  if (scenario) return nameIn(site.get()?.scenarios, scenario);
  return dotted(message !== "test" && messageName(message), targetNames(targets));
}

/** The contact or the user that started it. */
export function originOf({ input, user }: Announcement): string {
  return input ? nameIn(site.get()?.points, input) : user;
}

/** The time until it plays, or for which it has played. */
export function timingOf(announcement: Announcement, now: number): string {
  const time = formatClock(
    (announcement.state === "PLAYING" ? -1 : 1) * (startOf(announcement) - now),
  );
  return t(`announcement.${announcement.state}`, { time });
}

/** The services write such as `channel hall`. */
export function faultName({ what }: Fault): string {
  const [, sort = "", id = ""] = /^(\w+) (\S+)$/.exec(what) ?? [];
  if (sort === "channel") return channelName(id);
  if (["point", "contact", "loop"].includes(sort)) return nameIn(site.get()?.points, id);
  return sort === "message" ? `${t("message")} ${messageName(id)}` : what;
}

export async function start(request: Request<"CallManager.StartAnnouncement">): Promise<void> {
  await attempt("failed.announce", call("CallManager.StartAnnouncement", request));
}

export async function stop({ id }: Announcement): Promise<void> {
  await attempt("failed.stop", call("CallManager.StopAnnouncement", { id }));
}

export async function silenceFaults(): Promise<void> {
  await attempt("failed.silence", call("CallManager.SilenceFaults", {}));
}
