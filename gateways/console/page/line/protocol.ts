// The messages between the page's three threads: the page, the line (a worker) and the mixer.

import type { FromPage, ToPage } from "api";

export const SAMPLE_RATE = 48000;
export const FRAME_SAMPLES = 960;
export const FRAME_MICROSECONDS = 20000;
export const OPUS = { codec: "opus", sampleRate: SAMPLE_RATE, numberOfChannels: 1 } as const;
/** Stands for the microphone among the levels. No channel's id has a space. */
export const MICROPHONE = "the microphone";

export type ToLine =
  | { kind: "open" | "close" }
  | { kind: "send"; message: FromPage }
  | { kind: "mixer"; port: MessagePort }
  /** A channel that is left out is not decoded. */
  | { kind: "gains"; gains: Map<string, number> }
  /** The talk key is still down. The line lets go by itself when these stop coming. */
  | { kind: "held"; speaking: boolean }
  | { kind: "release" };

export type FromLine =
  | { kind: "message"; message: ToPage }
  | { kind: "down" | "released" }
  | { kind: "levels"; levels: Record<string, number> };

/** From the line to the mixer. Without samples, what is queued of the voice is dropped. */
export interface Speech {
  voice: string;
  samples?: Float32Array;
}

/** Tones in a row. Times are in seconds. */
export interface Tones {
  hz: number[];
  length: number;
  gap: number;
  level: number;
  /** From one start to the next. Without it they play once. */
  interval?: number;
}

export type ToMixer =
  | { kind: "line"; port: MessagePort }
  /** Replaces the standing sounds. One whose key is new starts at once. */
  | { kind: "alerts"; alerts: Map<string, Tones> }
  | { kind: "cue"; tones: Tones };
