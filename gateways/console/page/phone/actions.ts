import type { PhoneCall } from "api";
import { chosenCall } from "../desk/talk";
import { dotted } from "../format";
import { call } from "../gateway";
import { attempt, notify } from "../notices";
import { claimPriority } from "../preferences";
import { playCue } from "../sound/alerts";
import { channelName } from "../state";
import { t } from "../text";
import { callerOf } from "./calls";

let dialling = false;

/** Returns whether the call is going out. An empty `line` is any free one. */
export async function dialPhone(number: string, line: string): Promise<boolean> {
  if (dialling) return false;
  dialling = true;
  const placed = await attempt("failed.call", call("CallManager.PlacePhoneCall", { number, line }))
    .finally(() => (dialling = false));
  if (placed) chosenCall.set(placed.id);
  else playCue("refusal");
  return placed !== undefined;
}

export async function answerPhone({ id }: PhoneCall): Promise<void> {
  if (await attempt("failed.answer", call("CallManager.AnswerPhoneCall", { id }))) {
    chosenCall.set(id);
  }
}

export async function connectPhone({ id }: PhoneCall, channel: string): Promise<void> {
  const request = { id, channel, priority: claimPriority() };
  const through = await attempt("failed.connect", call("CallManager.ConnectPhoneCall", request));
  if (!through) return;
  const arrived = through.onAir && through.channels.includes(channel);
  notify(
    t(arrived ? "phone.onAir" : "links.awaited"),
    dotted(callerOf(through), channelName(channel)),
  );
}

export async function endPhone({ id }: PhoneCall): Promise<void> {
  await attempt("failed.end", call("CallManager.EndPhoneCall", { id }));
}
