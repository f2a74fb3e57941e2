// What a dispatcher sets for this browser.

import type { Priority } from "api";
import { desk, shownChannels, user } from "./state";
import { derived, remembered, Store } from "./store";

export type Theme = "system" | "light" | "dark";

export const theme = remembered<Theme>("theme", "system");
/** Volumes run from MIN_VOLUME to 100: silence is a mute, which shows. */
export const MIN_VOLUME = 10;
export const DEFAULT_VOLUME = 80;
export const masterVolume = remembered("volume", DEFAULT_VOLUME);
export const volumes = remembered<Record<string, number>>("volumes", {});
/** Not remembered, so that the next shift starts with every channel heard at normal priority. */
export const muted = new Store<Record<string, boolean>>({});
export const priority = new Store<Priority>("PRIORITY_UNSPECIFIED");

/** Lowest first. */
export const PRIORITIES: Priority[] = [
  "PRIORITY_BACKGROUND",
  "PRIORITY_NORMAL",
  "PRIORITY_HIGH",
  "PRIORITY_URGENT",
  "PRIORITY_EMERGENCY",
];

export const allowedPriorities = derived(
  [user],
  () => PRIORITIES.slice(0, PRIORITIES.indexOf(user.get()?.maxPriority ?? "PRIORITY_NORMAL") + 1),
);

/** For what holds a channel by itself, which may not be an emergency. */
export function claimPriority(): Priority {
  return priority.get() === "PRIORITY_EMERGENCY" ? "PRIORITY_URGENT" : priority.get();
}

user.subscribe(() => {
  if (user.get()) return;
  muted.set({});
  priority.set("PRIORITY_UNSPECIFIED");
});

const selections = remembered<Record<string, string[]>>("selections", {});

/** The first channel, until the dispatcher chooses. A choice that is gone is never replaced. */
export const selected = derived([selections, shownChannels], (): string[] => {
  const usable = shownChannels.get().filter((channel) => !channel.receiveOnly).map(({ id }) => id);
  const shown = shownChannels.get().map(({ id }) => id);
  const chosen = selections.get()[`desk ${desk.get()?.id}`];
  return chosen ? shown.filter((id) => chosen.includes(id)) : usable.slice(0, 1);
});

export function select(channels: string[]): void {
  selections.set({ ...selections.get(), [`desk ${desk.get()?.id}`]: channels });
}

export function changeVolume(by: number): void {
  masterVolume.set(Math.min(100, Math.max(MIN_VOLUME, masterVolume.get() + by)));
}
