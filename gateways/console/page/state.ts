// What the gateway has told the page, and what follows from it.

import type {
  Call,
  Channel,
  ChannelStatus,
  DeskState,
  Event,
  Health,
  Links,
  Revision,
  Site,
  User,
} from "api";
import { derived, remembered, Store } from "./store";
import { t } from "./text";

/** `ended` is signed out without having asked for it. */
export type Connection = "connecting" | "up" | "down" | "signedOut" | "ended";

export const connection = new Store<Connection>("connecting");
export const user = new Store<User | undefined>(undefined);
export const site = new Store<Site | undefined>(undefined);
export const revision = new Store<Revision | undefined>(undefined);
export const deskState = new Store<DeskState | undefined>(undefined);
export const links = new Store<Links | undefined>(undefined);
export const health = new Store<Health | undefined>(undefined);
export const statuses = new Store<ReadonlyMap<string, ChannelStatus>>(new Map());
/** Newest first. */
export const recentEvents = new Store<Event[]>([]);
/** From 0 to 1, by channel. */
export const levels = new Store<Record<string, number>>({});
/** How far the gateway's clock is ahead of this one, in ms. */
export const clockOffset = new Store(0);

/** The loudspeaker line that the page listens to, if any. */
export const monitoredLine = new Store("");

export const chosenDesk = remembered("desk", "");

export const channelsById = derived(
  [site],
  () => new Map(site.get()?.channels.map((each) => [each.id, each])),
);

export const allowedDesks = derived([site, user], () => {
  const allowed = user.get()?.desks ?? [];
  return site.get()?.desks.filter(({ id }) => allowed.length === 0 || allowed.includes(id)) ?? [];
});

export const desk = derived([allowedDesks, chosenDesk], () => {
  const desks = allowedDesks.get();
  return desks.find(({ id }) => id === chosenDesk.get()) ?? desks[0];
});

export const mayDispatch = derived(
  [user],
  () => ["ROLE_ADMIN", "ROLE_DISPATCHER"].includes(user.get()?.role ?? ""),
);

export const isAdmin = derived([user], () => user.get()?.role === "ROLE_ADMIN");

export const hasLines = derived(
  [site],
  () => site.get()?.channels.some(({ line }) => line) ?? false,
);

/** A site without loudspeaker lines may still announce on its radio channels. */
export const hasAnnouncements = derived([site, deskState], () => {
  const { channels, areas, scenarios } = site.get() ?? ({} as Partial<Site>);
  const lines = channels?.filter(({ loudspeaker }) => loudspeaker);
  return [lines, areas, scenarios, deskState.get()?.announcements].some((list) => list?.length);
});

/** The site has anything for the view of alarms. */
export const hasAlarms = derived([site, deskState], () => {
  const { alarmPlans, polling, rules, remoteControl } = site.get() ?? ({} as Partial<Site>);
  return [alarmPlans, polling, rules, remoteControl, deskState.get()?.alarms].some(
    (list) => list?.length,
  );
});

/** An unread message outlasts the site's pool. */
export const hasLinks = derived(
  [site, deskState],
  () => Boolean(site.get()?.links ?? deskState.get()?.links.some(({ unread }) => unread)),
);

export function watches(channel: string): boolean {
  const watched = desk.get()?.channels;
  return watched !== undefined && (watched.length === 0 || watched.includes(channel));
}

/** Not a telephone line, a loudspeaker line or a further receiver. */
export function isBaseStation(channel: Channel): boolean {
  return !channel.line && !channel.loudspeaker && !channel.receiverFor;
}

/**
 * The channels with a tile: those of the desk's profile, and any other that has one of its calls.
 */
export const shownChannels = derived([site, desk, deskState], (): Channel[] => {
  const state = deskState.get();
  const inProfile = new Set(state?.channels);
  const called = new Set(state?.calls.map((call) => call.channel));
  const shown = (id: string) =>
    called.has(id) || (state?.profile ? inProfile.has(id) : watches(id));
  return site.get()?.channels.filter((channel) => isBaseStation(channel) && shown(channel.id)) ??
    [];
});

export function now(): number {
  return Date.now() + clockOffset.get();
}

export function channelName(id: string): string {
  return channelsById.get().get(id)?.name || id;
}

export function nameIn(items: { id: string; name: string }[] | undefined, id: string): string {
  return (id && items?.find((item) => item.id === id)?.name) || id;
}

export function zoneName(id: string): string {
  return nameIn(site.get()?.zones, id);
}

export function deskName(id: string): string {
  return nameIn(site.get()?.desks, id);
}

/** The services write a desk as `desk ID`, and a telephone party as `telephone LINE` or a number. */
export function talkerName(talker: string): string {
  if (talker.startsWith("telephone ")) {
    return `${t("phone")} ${channelName(talker.slice("telephone ".length))}`;
  }
  return talker.startsWith("desk ") ? deskName(talker.slice("desk ".length)) : talker;
}

export function isWaitingEmergency(call: Call): boolean {
  return call.kind === "EMERGENCY" && call.state === "RINGING";
}

/** A session without a desk is open to all. */
export function isOurs(call: Call): boolean {
  return call.desk === "" || call.desk === desk.get()?.id;
}
