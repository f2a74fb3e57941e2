// What the desk's buttons and keys both do.

import type { Call, FixedCall } from "api";
import { call } from "../gateway";
import { attempt, notify } from "../notices";
import { priority, selected } from "../preferences";
import { playCue } from "../sound/alerts";
import { deskState, mayDispatch, site } from "../state";
import { Store } from "../store";
import { t } from "../text";
import { chosenCall, talkCall } from "./talk";

/** The number in the dial field, typed or picked. */
export const dialled = new Store("");
export const openList = new Store<"directory" | "missed">("directory");

let placing = false;

export function addressDigits(): number {
  return site.get()?.calls?.addressDigits ?? 0;
}

export function isAddress(number: string): boolean {
  return /^\d+$/.test(number) && number.length === addressDigits();
}

/** What the call key calls: the dialled number, or with none the current subscriber. */
export function numberToCall(): string {
  return dialled.get() || (deskState.get()?.currentSubscriber?.number ?? "");
}

/**
 * Where a number without channels of its own is called: where it was heard, or else as selected.
 */
export function channelsFor(number: string): string[] {
  const state = deskState.get();
  const unanswered = state?.calls.filter((each) => each.state === "UNANSWERED") ?? [];
  const heard = [...unanswered, ...(state?.missedCalls ?? [])].find(
    (each) => each.subscriber?.number === number,
  );
  return heard?.channels ?? selected.get();
}

export async function placeCall(subscriber: string): Promise<void> {
  if (placing || !mayDispatch.get()) return;
  if (!isAddress(subscriber)) {
    playCue("refusal");
    return notify(t("failed.call"), t("dial.digits", { count: addressDigits() }), true);
  }
  placing = true;
  const request = {
    subscriber,
    selectedChannels: channelsFor(subscriber),
    priority: priority.get(),
  };
  const placed = await attempt("failed.call", call("CallManager.PlaceCall", request))
    .finally(() => (placing = false));
  if (!placed) return playCue("refusal");
  chosenCall.set(placed.id);
  if (dialled.get() === subscriber) dialled.set("");
}

export async function answerCall({ id }: Call): Promise<void> {
  const session = await attempt("failed.answer", call("CallManager.AnswerCall", { id }));
  if (session) chosenCall.set(session.id);
}

export async function endCall({ id }: Call): Promise<void> {
  await attempt("failed.end", call("CallManager.EndCall", { id }));
}

/**
 * The call that the end key ends: one being placed, else the talk key's session, else one on show.
 */
export function callToEnd(): Call | undefined {
  const state = deskState.get();
  const session = talkCall.get();
  return (
    state?.calls.find((each) => each.state === "CALLING" && each.desk === state.desk) ??
    (session?.state === "ACTIVE"
      ? session
      : state?.calls.find((each) => each.state === "UNANSWERED"))
  );
}

export async function sendFixedCall({ name }: FixedCall): Promise<void> {
  if (await attempt("failed.fixed", call("CallManager.SendFixedCall", { name }))) {
    notify(t("fixed.queued", { name }));
  }
}
