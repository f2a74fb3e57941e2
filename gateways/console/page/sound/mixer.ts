// The audio worklet: mixes speech and the desk's sounds, and cuts the microphone into frames.
// Sounds repeat by the sample clock, which a background tab does not slow down.

import type { Speech, ToMixer, Tones } from "../line/protocol";
import { FRAME_SAMPLES, SAMPLE_RATE } from "../line/protocol";

/** A voice waits this long before it starts, to ride out uneven arrival. */
const LEAD_SAMPLES = 0.08 * SAMPLE_RATE;
const MAX_QUEUED_FRAMES = 50;
const RAMP_SECONDS = 0.005;

class Voice {
  private readonly frames: Float32Array[] = [];
  private position = 0;
  private wait = LEAD_SAMPLES;

  add(samples: Float32Array): void {
    if (this.frames.push(samples) > MAX_QUEUED_FRAMES) this.frames.splice(1, MAX_QUEUED_FRAMES / 2);
  }

  /** Adds itself to `out`. Returns whether it has more. */
  play(out: Float32Array): boolean {
    this.wait -= out.length;
    if (this.wait > 0) return true;
    for (let i = 0; i < out.length; i++) {
      const frame = this.frames[0];
      if (!frame) return false;
      out[i] += frame[this.position++] ?? 0;
      if (this.position >= frame.length) {
        this.frames.shift();
        this.position = 0;
      }
    }
    return true;
  }
}

class Sound {
  private position = 0;

  constructor(private readonly tones: Tones) {}

  /** Adds itself to `out`. Returns whether it has more. */
  play(out: Float32Array): boolean {
    const { hz, length, gap, level, interval } = this.tones;
    for (let i = 0; i < out.length; i++) {
      const time = (this.position++ / SAMPLE_RATE) % (interval ?? Infinity);
      const pitch = hz[Math.floor(time / (length + gap))];
      const within = time % (length + gap);
      if (pitch === undefined || within > length) continue;
      const ramp = Math.min(1, within / RAMP_SECONDS, (length - within) / RAMP_SECONDS);
      out[i] += level * ramp * Math.sin(2 * Math.PI * pitch * within);
    }
    return interval !== undefined || this.position / SAMPLE_RATE < hz.length * (length + gap);
  }
}

class Mixer extends AudioWorkletProcessor {
  private line?: MessagePort;
  private readonly voices = new Map<string, Voice>();
  private alerts = new Map<string, Sound>();
  private cue?: Sound;
  private readonly frame = new Float32Array(FRAME_SAMPLES);
  private filled = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<ToMixer>) => this.obey(data);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    this.capture(inputs[0]?.[0]);
    const out = outputs[0]?.[0];
    if (!out) return true;
    for (const [name, voice] of this.voices) if (!voice.play(out)) this.voices.delete(name);
    // However many talk at once, the sounds keep their share of the range.
    for (let i = 0; i < out.length; i++) out[i] = 0.7 * Math.tanh((out[i] ?? 0) / 0.7);
    for (const sound of this.alerts.values()) sound.play(out);
    if (this.cue && !this.cue.play(out)) this.cue = undefined;
    return true;
  }

  private obey(message: ToMixer): void {
    if (message.kind === "line") {
      this.line = message.port;
      this.line.onmessage = ({ data }: MessageEvent<Speech>) => this.hear(data);
    } else if (message.kind === "cue") {
      this.cue = new Sound(message.tones);
    } else {
      this.alerts = new Map(
        [...message.alerts].map(([key, tones]) => [key, this.alerts.get(key) ?? new Sound(tones)]),
      );
    }
  }

  private hear({ voice: name, samples }: Speech): void {
    if (!samples) return void this.voices.delete(name);
    const voice = this.voices.get(name) ?? new Voice();
    this.voices.set(name, voice);
    voice.add(samples);
  }

  private capture(input: Float32Array | undefined): void {
    for (const sample of input ?? []) {
      this.frame[this.filled++] = sample;
      if (this.filled < FRAME_SAMPLES) continue;
      this.line?.postMessage(this.frame);
      this.filled = 0;
    }
  }
}

registerProcessor("mixer", Mixer);
