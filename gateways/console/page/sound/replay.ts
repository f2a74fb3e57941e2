// Instant replay, and previews of messages. One recording plays at a time, beside the live audio.

import type { Event } from "api";
import { call, fromBase64 } from "../gateway";
import { FRAME_MICROSECONDS, FRAME_SAMPLES, OPUS, SAMPLE_RATE } from "../line/protocol";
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
  return fromBase64(ogg);
}

export function stopReplay(): void {
  turn++;
  source?.stop();
  source = undefined;
  replaying.set("");
}

async function play(id: string, sound: Promise<AudioBuffer>): Promise<void> {
  stopReplay();
  const mine = turn;
  replaying.set(id);
  const buffer = await attempt("failed.replay", sound);
  if (mine !== turn) return;
  if (!buffer) return stopReplay();
  source = new AudioBufferSourceNode(context, { buffer });
  source.connect(
    new GainNode(context, { gain: gainOf(masterVolume.get()) }),
  ).connect(context.destination);
  source.onended = () => mine === turn && stopReplay();
  source.start();
}

export function replay(event: Event): Promise<void> {
  const sound = fetchRecording(event).then((ogg) => context.decodeAudioData(ogg.buffer));
  return play(event.recording, sound);
}

async function fetchMessage(id: string): Promise<AudioBuffer> {
  const { packets } = await call("ConfigStore.GetMessageAudio", { id });
  const buffer = context.createBuffer(1, packets.length * FRAME_SAMPLES, SAMPLE_RATE);
  let filled = 0;
  const decoder = new AudioDecoder({
    output(audio) {
      const rest = buffer.getChannelData(0).subarray(filled);
      audio.copyTo(rest, { planeIndex: 0, format: "f32-planar" });
      filled += audio.numberOfFrames;
      audio.close();
    },
    // `flush` fails with it too.
    error: (error) => console.warn(`cannot decode message ${id}`, error),
  });
  decoder.configure(OPUS);
  packets.forEach((packet, index) => {
    const timestamp = index * FRAME_MICROSECONDS;
    decoder.decode(new EncodedAudioChunk({ type: "key", timestamp, data: fromBase64(packet) }));
  });
  await decoder.flush();
  decoder.close();
  return buffer;
}

/** Plays a message's recording here, and on no line. `replaying` is then `message ID`. */
export function preview(id: string): Promise<void> {
  return play(`message ${id}`, fetchMessage(id));
}
