// Instant replay. One recording plays at a time, beside the live audio.

import type { Event } from "api";
import { call } from "../gateway";
import { attempt } from "../notices";
import { masterVolume } from "../preferences";
import { Store } from "../store";
import { context, gainOf } from "./output";

/** The id of the recording that is being fetched or played. */
export const replaying = new Store("");

let source: AudioBufferSourceNode | undefined;
let turn = 0;

export async function fetchRecording(event: Event): Promise<Uint8Array> {
  const { ogg } = await call("AudioRelay.GetRecording", { id: event.recording }, event.zone);
  return Uint8Array.from(atob(ogg), (byte) => byte.charCodeAt(0));
}

export function stopReplay(): void {
  turn++;
  source?.stop();
  source = undefined;
  replaying.set("");
}

export async function replay(event: Event): Promise<void> {
  stopReplay();
  const mine = turn;
  replaying.set(event.recording);
  const buffer = await attempt(
    "failed.replay",
    fetchRecording(event).then((ogg) => context.decodeAudioData(ogg.buffer)),
  );
  if (mine !== turn) return;
  if (!buffer) return stopReplay();
  source = new AudioBufferSourceNode(context, { buffer });
  source.connect(
    new GainNode(context, { gain: gainOf(masterVolume.get()) }),
  ).connect(context.destination);
  source.onended = () => mine === turn && stopReplay();
  source.start();
}
