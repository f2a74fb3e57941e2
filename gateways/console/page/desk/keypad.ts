// The keys of the hardware console, on a keyboard. Letters go by their place where the layout is
// not Latin.

import { flushSync } from "react-dom";
import { endPhone } from "../phone/actions";
import { changeVolume } from "../preferences";
import { currentView } from "../shell/navigation";
import { desk, mayDispatch, user } from "../state";
import { Store } from "../store";
import {
  callToEnd,
  dialled,
  endCall,
  numberToCall,
  openList,
  placeCall,
  sendFixedCall,
} from "./actions";
import { press, talkChannels, talkPhone } from "./talk";

const STAR_MS = 3000;

/** `*` was pressed, and a digit now sends a fixed call. */
export const awaitingFixedCall = new Store(false);
let starTimer: number | undefined;

/** Where keys are text. The dial field takes digits only, so it is not one. */
function isTextField(target: EventTarget | null): boolean {
  if (target instanceof HTMLInputElement) {
    return target.id !== "dial" && !["range", "checkbox"].includes(target.type);
  }
  return target instanceof HTMLTextAreaElement;
}

function goTo(id: string, list = openList.get()): void {
  flushSync(() => {
    currentView.set("desk");
    openList.set(list);
  });
  document.getElementById(id)?.focus();
}

/** Returns whether there was anything to go back from. */
function goBack(): boolean {
  const focused = document.activeElement;
  const inDialler =
    focused instanceof HTMLElement && focused.matches(".dialler :is(input, [role=listbox])");
  if (inDialler) focused.blur();
  const hadNumber = dialled.get() !== "";
  dialled.set("");
  return hadNumber || (inDialler && focused.id !== "dial");
}

function awaitFixedCall(): void {
  awaitingFixedCall.set(true);
  clearTimeout(starTimer);
  starTimer = setTimeout(() => awaitingFixedCall.set(false), STAR_MS);
}

function endOrBack(): void {
  if (goBack() || !mayDispatch.get()) return;
  const phone = talkPhone.get();
  const call = callToEnd();
  if (phone && call?.state !== "CALLING") void endPhone(phone);
  else if (call) void endCall(call);
}

function startNumber(): void {
  dialled.set("");
  goTo("dial");
}

function openDirectory(): void {
  goTo(document.activeElement?.id === "directory" ? "directory-search" : "directory", "directory");
}

const ANYWHERE = new Map<string, () => void>([
  ["a", startNumber],
  ["b", openDirectory],
  ["c", () => goTo("missed", "missed")],
]);

/** These act on the air, so only where their effect is in sight. */
const AT_THE_DESK = new Map<string, () => void>([
  ["d", () => void placeCall(numberToCall())],
  ["*", awaitFixedCall],
  ["#", endOrBack],
]);

/** Returns whether the key was the keypad's. */
function onKey(event: KeyboardEvent): boolean {
  const atDesk = currentView.get() === "desk";
  if (event.key === "Escape" && atDesk) goBack();
  if (isTextField(event.target)) return false;
  if (event.code === "Space") {
    if (!event.repeat) press(event.code, talkChannels.get());
    return true;
  }
  if (awaitingFixedCall.get() && !["Shift", "*"].includes(event.key)) {
    awaitingFixedCall.set(false);
    const fixed =
      /^\d$/.test(event.key) ? desk.get()?.fixedCalls[(Number(event.key) + 9) % 10] : undefined;
    if (fixed && mayDispatch.get()) void sendFixedCall(fixed);
    return true;
  }
  // Digits typed without `A` must not be lost, or `D` would call somebody else.
  if (atDesk && /^\d$/.test(event.key) && document.activeElement?.id !== "dial") {
    startNumber();
    return false;
  }
  const hasArrows =
    event.target instanceof HTMLElement &&
    event.target.matches("select, [type=range], [role=listbox], .scrolls");
  if (atDesk && !hasArrows && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    changeVolume(event.key === "ArrowUp" ? 10 : -10);
    return true;
  }
  const key = (/^[ -~]$/.test(event.key) ? event.key : event.code.replace("Key", "")).toLowerCase();
  // A list that drops down takes letters to find an entry.
  const action = event.target instanceof HTMLSelectElement
    ? undefined
    : ANYWHERE.get(key) ?? (atDesk ? AT_THE_DESK.get(key) : undefined);
  if (!event.repeat) action?.();
  return action !== undefined;
}

export function startKeypad(): void {
  addEventListener("keydown", (event) => {
    const shortcut =
      (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
    if (user.get() && !shortcut && onKey(event)) event.preventDefault();
  });
  // After a click the keys are the desk's again, and not that button's.
  addEventListener("click", ({ detail }) => {
    const focused = document.activeElement;
    if (detail === 0 || !(focused instanceof HTMLElement)) return;
    if (focused.matches("button, a, [type=range]")) focused.blur();
  });
  // Otherwise the space bar would also click the button that has the focus.
  addEventListener("keyup", (event) => {
    if (event.code === "Space" && user.get() && !isTextField(event.target)) event.preventDefault();
  });
}
