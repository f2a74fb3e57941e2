// The page's side of the console-gateway: signing in, calls of the API, and the news that fills
// state.ts.

import type { Event, FloorUpdate, Methods, ToPage, ToPage_Answer } from "api";
import type { FromLine, ToLine } from "./line/protocol";
import * as state from "./state";
import { Store } from "./store";
import { t } from "./text";

type Some<T> = T extends (infer Item)[]
  ? Some<Item>[]
  : T extends object ? { [Key in keyof T]?: Some<T[Key]> } : T;
export type Method = keyof Methods;
export type Request<M extends Method> = Some<Methods[M]["request"]>;
export type Response<M extends Method> = Methods[M]["response"];

/** Canonical status codes. */
export const Code = { notFound: 5, aborted: 10, unavailable: 14 };
const EVENTS_KEPT = 1000;

export class CallError extends Error {
  constructor(readonly code: number, message: string) {
    super(message);
  }
}

/** Each change is the next answer to the talk key. */
export const floorUpdate = new Store<FloorUpdate | undefined>(undefined);
/** Counts the times that the line let go of the talk key by itself. */
export const forcedReleases = new Store(0);

const line = new Worker("/line.js");
const waiting = new Map<number, (answer: Omit<ToPage_Answer, "id">) => void>();
let lastCall = 0;

export function tellLine(message: ToLine, transfer: Transferable[] = []): void {
  line.postMessage(message, transfer);
}

/** `zone` is for a method of the AudioRelay. The gateway fills in the desk. */
export function call<M extends Method>(
  method: M,
  request: Request<M>,
  zone = "",
): Promise<Response<M>> {
  return new Promise((resolve, reject) => {
    if (state.connection.get() !== "up") {
      return reject(new CallError(Code.unavailable, t("link.none")));
    }
    const id = ++lastCall;
    waiting.set(id, ({ code, message, json }) => {
      if (code === 0) resolve(JSON.parse(json) as Response<M>);
      else reject(new CallError(code, message));
    });
    tellLine({
      kind: "send",
      message: { call: { id, method, zone, json: JSON.stringify(request) } },
    });
  });
}

/** For a field of bytes. */
export function toBase64(bytes: Uint8Array): string {
  const CHUNK = 8192;
  const chunks = Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, index) =>
    String.fromCharCode(...bytes.subarray(index * CHUNK, (index + 1) * CHUNK)));
  return btoa(chunks.join(""));
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));
}

function monitor(): void {
  tellLine({ kind: "send", message: { monitor: state.monitoredLine.get() } });
}

function sit(): void {
  const id = state.desk.get()?.id;
  if (state.deskState.get()?.desk !== id) state.deskState.set(undefined);
  if (id !== undefined) tellLine({ kind: "send", message: { desk: id } });
}

function addEvents(events: Event[]): void {
  const byId = new Map(
    [...events.reverse(), ...state.recentEvents.get()].map((event) => [event.id, event]),
  );
  const newestFirst = [...byId.values()].sort(
    (a, b) => Date.parse(b.time ?? "") - Date.parse(a.time ?? ""),
  );
  state.recentEvents.set(newestFirst.slice(0, EVENTS_KEPT));
}

function onMessage(message: ToPage): void {
  if (message.time) state.clockOffset.set(Date.parse(message.time) - Date.now());
  if (message.user) state.user.set(message.user);
  if (message.site) state.site.set(message.site);
  if (message.revision) state.revision.set(message.revision);
  if (message.user) {
    sit();
    monitor();
    state.connection.set("up");
  }
  if (message.desk && message.desk.desk === state.desk.get()?.id) state.deskState.set(message.desk);
  if (message.links) state.links.set(message.links);
  if (message.health) state.health.set(message.health);
  if (message.channels.length > 0) {
    state.statuses.set(
      new Map([
        ...state.statuses.get(),
        ...message.channels.map((status) => [status.channel, status] as const),
      ]),
    );
  }
  if (message.events.length > 0) addEvents(message.events);
  message.floors.forEach(floorUpdate.set);
  for (const answer of message.answers) {
    waiting.get(answer.id)?.(answer);
    waiting.delete(answer.id);
  }
  if (message.refusal) console.warn("the gateway refused a message:", message.refusal);
}

function failWaitingCalls(): void {
  for (const answer of waiting.values()) {
    answer({ code: Code.unavailable, message: t("link.lostMeanwhile"), json: "" });
  }
  waiting.clear();
}

function leave(how: "signedOut" | "ended"): void {
  tellLine({ kind: "close" });
  failWaitingCalls();
  state.connection.set(how);
  for (const store of [state.user, state.site, state.deskState, state.links, state.health]) {
    store.set(undefined);
  }
  state.recentEvents.set([]);
}

/** Undefined if the gateway is out of reach. */
function isSignedIn(): Promise<boolean | undefined> {
  return fetch("/signed-in").then(
    async (response) => (response.ok ? (await response.text()) === "yes" : undefined),
    () => undefined,
  );
}

async function onDown(): Promise<void> {
  if (["signedOut", "ended"].includes(state.connection.get())) return;
  state.connection.set("down");
  state.statuses.set(new Map());
  failWaitingCalls();
  // A browser does not say why a WebSocket was refused.
  if ((await isSignedIn()) === false && state.connection.get() === "down") {
    leave(state.user.get() ? "ended" : "signedOut");
  }
}

/** Throws the reason in words. */
export async function signIn(name: string, password: string): Promise<void> {
  const response = await fetch("/sign-in", {
    method: "POST",
    body: JSON.stringify({ name, password }),
  }).catch(() => {
    throw new Error(t("link.none"));
  });
  if (response.status === 401) throw new Error(t("signIn.wrong"));
  if (response.status === 429) {
    throw new Error(t("signIn.barred", { seconds: response.headers.get("Retry-After") ?? "" }));
  }
  if (!response.ok) throw new Error(await response.text());
  state.connection.set("connecting");
  tellLine({ kind: "open" });
}

export async function signOut(): Promise<void> {
  const response = await fetch("/sign-out", { method: "POST" });
  if (!response.ok) throw new Error(await response.text());
  leave("signedOut");
}

/** The demo's link has a name and a password after the `#`, which browsers send to no server. */
async function followSignInLink(): Promise<boolean> {
  const link = new URLSearchParams(location.hash.slice(1));
  const password = link.get("password");
  if (password === null) return false;
  history.replaceState(null, "", "/");
  // Elsewhere, a link could sign a dispatcher in as somebody else.
  if (!["127.0.0.1", "localhost", "[::1]"].includes(location.hostname)) return false;
  return signIn(link.get("name") ?? "", password).then(() => true, () => false);
}

export async function startGateway(): Promise<void> {
  line.onmessage = ({ data }: MessageEvent<FromLine>) => {
    if (data.kind === "message") {
      if (!["signedOut", "ended"].includes(state.connection.get())) onMessage(data.message);
    } else if (data.kind === "levels") state.levels.set(data.levels);
    else if (data.kind === "down") void onDown();
    else forcedReleases.set(forcedReleases.get() + 1);
  };
  let seat = state.desk.get()?.id;
  state.desk.subscribe(() => {
    if (seat === state.desk.get()?.id) return;
    seat = state.desk.get()?.id;
    if (state.connection.get() === "up") sit();
  });
  state.monitoredLine.subscribe(monitor);
  if (await followSignInLink()) return;
  if ((await isSignedIn()) === false) leave("signedOut");
  else tellLine({ kind: "open" });
}
