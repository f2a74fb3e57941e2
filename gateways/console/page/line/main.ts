// The worker that holds the WebSocket. Here neither drawing nor a background tab's slowed timers
// can delay speech, or the finding of a dead link.

import type { FromPage, ToPage } from "api";
import type { FromLine, ToLine } from "./protocol";
import { Codecs } from "./codecs";

const TICK_MS = 80;
const BEAT_MS = 500;
const DEAD_AFTER_MS = 2500;
const CONNECT_MS = 5000;
const RETRY_MS = 500;
const KEY_SILENCE_MS = 2000;
/** About a second of speech. Anything later is not worth sending. */
const MAX_UNSENT_BYTES = 4000;

let socket: WebSocket | undefined;
let wanted = false;
/** When to give the socket up, or to try a new one. */
let deadline = 0;
let nextBeat = 0;
let keyDeadline = Infinity;
let hadLevels = false;

const codecs = new Codecs((packet) => {
  if (socket?.readyState === WebSocket.OPEN && socket.bufferedAmount < MAX_UNSENT_BYTES) {
    socket.send(packet);
  }
});

function tell(message: FromLine): void {
  postMessage(message);
}

function send(message: FromPage): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function release(): void {
  keyDeadline = Infinity;
  codecs.setSpeaking(false);
  send({ release: true });
}

function hangUp(): void {
  release();
  if (socket) {
    socket.onmessage = socket.onclose = null;
    socket.close();
  }
  socket = undefined;
  deadline = performance.now() + RETRY_MS;
}

function lose(): void {
  hangUp();
  tell({ kind: "down" });
}

function connect(): void {
  socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/socket`);
  socket.binaryType = "arraybuffer";
  socket.onclose = lose;
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
    deadline = performance.now() + DEAD_AFTER_MS;
    if (typeof data === "string") tell({ kind: "message", message: JSON.parse(data) as ToPage });
    else codecs.hear(new Uint8Array(data));
  };
  deadline = performance.now() + CONNECT_MS;
}

function tick(): void {
  const time = performance.now();
  if (wanted && time > deadline) (socket ? lose : connect)();
  if (time > nextBeat) {
    nextBeat = time + BEAT_MS;
    send({});
  }
  // A page that hangs cannot say that the key has come up.
  if (time > keyDeadline) {
    release();
    tell({ kind: "released" });
  }
  const levels = codecs.takeLevels();
  const hasLevels = Object.keys(levels).length > 0;
  if (hasLevels || hadLevels) tell({ kind: "levels", levels });
  hadLevels = hasLevels;
}

addEventListener("message", ({ data }: MessageEvent<ToLine>) => {
  switch (data.kind) {
    case "open":
    case "close":
      hangUp();
      wanted = data.kind === "open";
      return wanted && connect();
    case "send":
      if (data.message.talk) keyDeadline = performance.now() + KEY_SILENCE_MS;
      return send(data.message);
    case "mixer":
      return codecs.connect(data.port);
    case "gains":
      return codecs.setGains(data.gains);
    case "held":
      if (keyDeadline === Infinity) return;
      keyDeadline = performance.now() + KEY_SILENCE_MS;
      return codecs.setSpeaking(data.speaking);
    case "release":
      return release();
  }
});

setInterval(tick, TICK_MS);
