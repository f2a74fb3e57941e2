// The talk key. Whatever could hide its release lets go of it.

import type { Call, FloorUpdate, PhoneCall } from "api";
import { floorUpdate, forcedReleases, tellLine } from "../gateway";
import { isAtThisDesk, openPhoneCalls } from "../phone/calls";
import { priority, selected } from "../preferences";
import { playCue } from "../sound/alerts";
import { microphoneState } from "../sound/microphone";
import { stopReplay } from "../sound/replay";
import * as state from "../state";
import { derived, Store } from "../store";
import { t } from "../text";

const HELD_EVERY_MS = 250;
const REASON_SHOWN_MS = 10000;

/** A key's code, or a pointer's id. */
type Finger = string | number;

export interface Talk {
  finger: Finger;
  channels: string[];
  floors: ReadonlyMap<string, FloorUpdate>;
}

/** Set while the key is down. */
export const talk = new Store<Talk | undefined>(undefined);
/** Why the last press was refused or cut off, by channel; or under "" for all of them. */
export const reasons = new Store<ReadonlyMap<string, string>>(new Map());
/** The session that the dispatcher has chosen among several. */
export const chosenCall = new Store("");

/** Of the radio calls: the desk's own, else one that rings, else an open session. */
const radioCall = derived([state.deskState, chosenCall], (): Call | undefined => {
  // A call on a channel without a transmitter must not take the key from those that have one.
  const calls = (state.deskState.get()?.calls ?? [])
    .filter((call) => !state.channelsById.get().get(call.channel)?.receiveOnly);
  const sessions = calls
    .filter((call) => call.state === "ACTIVE" && state.isOurs(call))
    .sort((a, b) => Date.parse(b.answerTime ?? "") - Date.parse(a.answerTime ?? ""));
  return (
    sessions.find((call) => call.id === chosenCall.get()) ??
    sessions.find((call) => call.desk !== "") ??
    calls.find((call) => call.state === "RINGING" && call.kind === "INDIVIDUAL") ??
    sessions[0]
  );
});

/** The telephone call that the talk key is for, unless a radio call is chosen or is newer. */
export const talkPhone = derived([openPhoneCalls, radioCall, chosenCall], () => {
  const since = (call: Call | PhoneCall) => Date.parse(call.answerTime ?? call.createTime ?? "");
  const own = openPhoneCalls.get().filter(isAtThisDesk).sort((a, b) => since(b) - since(a));
  const chosen = own.find((call) => call.id === chosenCall.get());
  const radio = radioCall.get();
  if (chosen || !own[0] || radio?.state !== "ACTIVE") return chosen ?? own[0];
  const newer = radio.desk !== "" && since(radio) > since(own[0]);
  return newer || radio.id === chosenCall.get() ? undefined : own[0];
});

/** The radio call that the talk key is for. */
export const talkCall = derived(
  [radioCall, talkPhone],
  () => (talkPhone.get() ? undefined : radioCall.get()),
);

/** These channels and those patched to them, as far as the desk can transmit on them. */
export function withPatches(channels: string[]): string[] {
  const patches =
    state.deskState.get()?.patches.filter(
      (patch) => !patch.awaitsLink && patch.channels.some((id) => channels.includes(id)),
    ) ?? [];
  const all = new Set([
    ...channels,
    ...patches.flatMap((patch) => patch.channels).filter(state.watches),
  ]);
  return [...all].filter((id) => !state.channelsById.get().get(id)?.receiveOnly);
}

export const talkChannels = derived([talkCall, talkPhone, selected], () => {
  const phone = talkPhone.get();
  if (phone) return [phone.line];
  const call = talkCall.get();
  return withPatches(call ? [call.channel] : selected.get());
});

let heldTimer: number | undefined;
let reasonTimer: number | undefined;

export function isGranted(held: Talk | undefined): boolean {
  return [...(held?.floors.values() ?? [])].some((floor) => floor.state === "GRANTED");
}

function explain(channel: string, reason: string): void {
  playCue("refusal");
  reasons.set(new Map(reasons.get()).set(channel, reason));
  clearTimeout(reasonTimer);
  if (!talk.get()) reasonTimer = setTimeout(() => reasons.set(new Map()), REASON_SHOWN_MS);
}

function obstacle(channels: string[]): string | undefined {
  if (!state.mayDispatch.get()) return t("talk.listener");
  if (state.connection.get() !== "up") return t("link.none");
  if (microphoneState.get() !== "on") return t("talk.noMicrophone");
  return channels.length === 0 ? t("talk.noChannel") : undefined;
}

function sayHeld(): void {
  tellLine({ kind: "held", speaking: isGranted(talk.get()) });
}

/** The channels stay the same until the release, whatever rings meanwhile. */
export function press(finger: Finger, channels: string[]): void {
  if (talk.get()) return;
  clearTimeout(reasonTimer);
  reasons.set(new Map());
  const reason = obstacle(channels);
  if (reason) return explain("", reason);
  stopReplay();
  talk.set({ finger, channels, floors: new Map() });
  tellLine({ kind: "send", message: { talk: { channels, priority: priority.get() } } });
  heldTimer = setInterval(sayHeld, HELD_EVERY_MS);
}

function release(reason?: string): void {
  if (!talk.get()) return;
  tellLine({ kind: "release" });
  clearInterval(heldTimer);
  talk.set(undefined);
  reasonTimer = setTimeout(() => reasons.set(new Map()), REASON_SHOWN_MS);
  if (reason) explain("", reason);
}

function onFloor(update: FloorUpdate | undefined): void {
  const before = talk.get();
  if (!update || !before?.channels.includes(update.channel)) return;
  const floors = new Map(before.floors).set(update.channel, update);
  // That is the end of the press before this one.
  if (update.reason === "RELEASED") floors.delete(update.channel);
  talk.set({ ...before, floors });
  sayHeld();
  if (isGranted(talk.get()) && !isGranted(before)) playCue("permit");
  if (update.reason !== "RELEASED" && (update.state === "REFUSED" || update.state === "ENDED")) {
    const by = update.by && ` (${state.talkerName(update.by)})`;
    explain(update.channel, t(`floor.${update.reason}`) + by);
  }
}

export function startTalk(): void {
  const lift = (finger: Finger) => talk.get()?.finger === finger && release();
  addEventListener("keyup", (event) => lift(event.code), true);
  addEventListener("pointerup", (event) => lift(event.pointerId), true);
  addEventListener("pointercancel", (event) => lift(event.pointerId), true);
  // A menu would take the key's release, and so does the command key on a Mac.
  addEventListener("contextmenu", (event) => talk.get() && event.preventDefault(), true);
  addEventListener(
    "keydown",
    (event) => event.key === "Meta" && release(t("talk.lostFocus")),
    true,
  );
  addEventListener("blur", () => release(t("talk.lostFocus")));
  addEventListener("pagehide", () => release());
  document.addEventListener("visibilitychange", () => release(t("talk.lostFocus")));
  state.connection.subscribe(() => release(t("link.none")));
  state.chosenDesk.subscribe(() => release());
  microphoneState.subscribe(() => release(t("talk.noMicrophone")));
  forcedReleases.subscribe(() => release(t("talk.pageStalled")));
  floorUpdate.subscribe(() => onFloor(floorUpdate.get()));
}
