import type { Speech } from "./protocol";
import { FRAME_MICROSECONDS, FRAME_SAMPLES, MICROPHONE, OPUS, SAMPLE_RATE } from "./protocol";

const MAX_WAITING_FRAMES = 50;
const METER_RANGE_DB = 48;
const Flag = { transmitted: 1, cut: 4 };

interface Voice {
  decoder: AudioDecoder;
  frames: number;
}

/** Opus both ways, between the WebSocket and the mixer. */
export class Codecs {
  private mixer?: MessagePort;
  private gains = new Map<string, number>();
  private peaks = new Map<string, number>();
  /** By channel and direction. */
  private readonly voices = new Map<string, Voice>();
  private encoder?: AudioEncoder;
  private framesSpoken = 0;
  private readonly text = new TextDecoder();

  constructor(private readonly send: (packet: Uint8Array) => void) {}

  connect(mixer: MessagePort): void {
    this.mixer = mixer;
    mixer.onmessage = ({ data }: MessageEvent<Float32Array>) => this.speak(data);
  }

  setGains(gains: Map<string, number>): void {
    this.gains = gains;
  }

  /** Each transmission has a new encoder, so that nothing of the last one is in it. */
  setSpeaking(speaking: boolean): void {
    if (speaking === (this.encoder?.state === "configured")) return;
    if (!speaking) return this.encoder?.close();
    this.encoder = new AudioEncoder({
      output: (chunk) => {
        const packet = new Uint8Array(chunk.byteLength);
        chunk.copyTo(packet);
        this.send(packet);
      },
      error: (error) => console.warn("cannot encode", error),
    });
    this.encoder.configure({
      ...OPUS,
      bitrate: 24000,
      opus: { application: "voip", frameDuration: FRAME_MICROSECONDS },
    });
  }

  /** Takes a binary message, as page.proto lays it out. */
  hear(bytes: Uint8Array): void {
    const view = new DataView(bytes.buffer);
    for (let at = 0; at < bytes.length; ) {
      const idEnd = at + 1 + view.getUint8(at);
      const channel = this.text.decode(bytes.subarray(at + 1, idEnd));
      const flags = view.getUint8(idEnd);
      at = idEnd + 3 + view.getUint16(idEnd + 1);
      const voice = `${channel} ${flags & Flag.transmitted}`;
      if (flags & Flag.cut) this.play({ voice });
      else if (at > idEnd + 3 && this.gains.has(channel)) {
        this.decode(channel, voice, bytes.subarray(idEnd + 3, at));
      }
    }
  }

  /** The loudest of each channel since the last call, from 0 to 1. */
  takeLevels(): Record<string, number> {
    const level = (peak: number) => Math.max(0, 1 + (20 * Math.log10(peak)) / METER_RANGE_DB);
    const levels = Object.fromEntries([...this.peaks].map(([name, peak]) => [name, level(peak)]));
    this.peaks.clear();
    return levels;
  }

  private decode(channel: string, name: string, packet: Uint8Array): void {
    let voice = this.voices.get(name);
    // A broken packet closes its decoder.
    if (voice?.decoder.state !== "configured") {
      const decoder = new AudioDecoder({
        output: (audio) => this.onDecoded(channel, name, audio),
        error: (error) => console.warn(`cannot decode channel ${channel}`, error),
      });
      decoder.configure(OPUS);
      voice = { decoder, frames: 0 };
      this.voices.set(name, voice);
    }
    if (voice.decoder.decodeQueueSize > MAX_WAITING_FRAMES) return;
    voice.decoder.decode(
      new EncodedAudioChunk({
        type: "key",
        timestamp: voice.frames++ * FRAME_MICROSECONDS,
        data: packet,
      }),
    );
  }

  private onDecoded(channel: string, voice: string, audio: AudioData): void {
    const samples = new Float32Array(audio.numberOfFrames);
    audio.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
    audio.close();
    const gain = this.gains.get(channel) ?? 0;
    this.measure(channel, samples, gain);
    if (gain > 0) this.play({ voice, samples });
  }

  private play(speech: Speech): void {
    this.mixer?.postMessage(speech);
  }

  private speak(samples: Float32Array): void {
    if (this.encoder?.state !== "configured" || this.encoder.encodeQueueSize > MAX_WAITING_FRAMES) {
      return;
    }
    this.measure(MICROPHONE, samples, 1);
    const audio = new AudioData({
      format: "f32",
      sampleRate: SAMPLE_RATE,
      numberOfChannels: 1,
      numberOfFrames: FRAME_SAMPLES,
      timestamp: this.framesSpoken++ * FRAME_MICROSECONDS,
      data: samples,
    });
    this.encoder.encode(audio);
    audio.close();
  }

  /** Notes the peak, and applies the gain in the same pass. */
  private measure(name: string, samples: Float32Array, gain: number): void {
    let peak = this.peaks.get(name) ?? 0;
    for (let i = 0; i < samples.length; i++) {
      const sample = samples[i] ?? 0;
      if (sample > peak) peak = sample;
      samples[i] = sample * gain;
    }
    this.peaks.set(name, peak);
  }
}
