// The desk's links to other zones and its messages, and how they are put in words.

import type { Link, Link_Outcome, Patch, Station } from "api";
import { dotted } from "../format";
import { PRIORITIES } from "../preferences";
import { channelName, deskState, talkerName, zoneName } from "../state";
import { derived } from "../store";
import { hasText, t } from "../text";

const SUCCESSES: string[] = ["RELEASED", "DELIVERED", "SENT", "MERGED"] as Link_Outcome[];

export const deskLinks = derived([deskState], () => deskState.get()?.links ?? []);

/** Oldest first, so that a new one moves none under the pointer. */
export const openLinks = derived([deskLinks], () => deskLinks.get().filter(isOpen).reverse());

/** The highest priority first, and then the one that has waited longest. */
export const unreadMessages = derived([deskLinks], () =>
  deskLinks.get()
    .filter(({ unread }) => unread)
    .reverse()
    .sort((a, b) => PRIORITIES.indexOf(b.priority) - PRIORITIES.indexOf(a.priority)),
);

export function isOpen(link: Link): boolean {
  return link.state !== "ENDED" && !link.unread;
}

export function isArrivedMessage(link: Link): boolean {
  return link.incoming && link.kind === "MESSAGE";
}

export function isEmergency({ priority }: Pick<Link, "priority">): boolean {
  return priority === "PRIORITY_EMERGENCY";
}

export function isFailure(outcome: string): boolean {
  return !SUCCESSES.includes(outcome);
}

export function hasFailed(link: Link): boolean {
  return link.state === "ENDED" && isFailure(link.outcome);
}

/** A desk that gets its own message has it twice, under one id. */
export function keyOf(link: Link): string {
  return `${link.id} ${isArrivedMessage(link)}`;
}

/** Without what tells a station's several links apart. */
function baseName(station: Station | undefined): string {
  return station?.name.replace(/#.*/, "") ?? "";
}

export function stationName(station: Station | undefined): string {
  if (!station?.zone) return t("links.everyZone");
  const name = baseName(station);
  const zone = zoneName(station.zone);
  if (!name) return zone;
  return `${name.startsWith("desk ") ? talkerName(name) : channelName(name)} (${zone})`;
}

/** From an event's `peer`. */
export function peerName(peer: string): string {
  const [zone = "", ...name] = peer.split("/");
  return stationName({ zone, name: name.join("/") });
}

export function routeOf(link: Link): string {
  const bothWays = link.kind !== "MESSAGE" && link.mode !== "SIMPLEX";
  return `${stationName(link.caller)} ${bothWays ? "↔" : "→"} ${stationName(link.callee)}`;
}

export function kindOf(link: Pick<Link, "kind" | "priority">): string {
  const emergency = link.kind === "MESSAGE" && isEmergency(link);
  return t(emergency ? "links.emergency" : `linkKind.${link.kind}`);
}

/** Takes `NETWORK_BUSY`, or `network busy` as a call's `ended_by` has it. */
export function outcomeName(outcome: string): string {
  const key = `outcome.${outcome.toUpperCase().replace(/ /g, "_")}`;
  return hasText(key) ? t(key) : outcome;
}

/** What an ended link's outcome means, where its name is not enough. */
export function explanationOf({ kind, outcome, detail }: Link): string {
  const key = `outcome.${outcome}.detail`;
  const unsure = kind === "MESSAGE" && ["CHANNEL_FAILURE", "RESTARTED"].includes(outcome);
  return dotted(
    hasText(key) && t(key),
    unsure && t("links.mayHaveArrived"),
    outcome !== "MERGED" && detail,
  );
}

/** The other end of the voice link that a channel is in. */
export function linkedTo(links: Link[], channel: string): string | undefined {
  const [ends] = links
    .filter(({ kind, state }) => kind === "VOICE" && state === "CONNECTED")
    .map(({ caller, callee }) => [baseName(caller), baseName(callee)])
    .filter((each) => each.includes(channel));
  return ends?.find((end) => end !== channel);
}

export function isLinkOf(patch: Patch, link: Link): boolean {
  return link.kind === "PATCH" && patch.channels.includes(baseName(link.callee));
}
