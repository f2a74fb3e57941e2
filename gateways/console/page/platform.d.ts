// What browsers have and TypeScript 4.8 does not declare, as far as the page uses it.

declare module "*.svg" {
  const text: string;
  export default text;
}

interface Navigator {
  wakeLock?: { request(type: "screen"): Promise<unknown> };
}

interface CodecCallbacks<Output> {
  output(output: Output): void;
  error(error: DOMException): void;
}

interface CodecConfig {
  codec: "opus";
  sampleRate: number;
  numberOfChannels: number;
  bitrate?: number;
  opus?: { application: "voip"; frameDuration: number };
}

declare class AudioData {
  constructor(init: {
    format: "f32";
    sampleRate: number;
    numberOfChannels: number;
    numberOfFrames: number;
    timestamp: number;
    data: Float32Array;
  });
  readonly numberOfFrames: number;
  copyTo(to: Float32Array, options: { planeIndex: number; format: "f32-planar" }): void;
  close(): void;
}

declare class EncodedAudioChunk {
  constructor(init: { type: "key"; timestamp: number; data: Uint8Array });
  readonly byteLength: number;
  copyTo(to: Uint8Array): void;
}

declare class AudioDecoder {
  constructor(callbacks: CodecCallbacks<AudioData>);
  readonly state: "unconfigured" | "configured" | "closed";
  readonly decodeQueueSize: number;
  configure(config: CodecConfig): void;
  decode(chunk: EncodedAudioChunk): void;
  flush(): Promise<void>;
  close(): void;
}

declare class AudioEncoder {
  constructor(callbacks: CodecCallbacks<EncodedAudioChunk>);
  readonly state: "unconfigured" | "configured" | "closed";
  readonly encodeQueueSize: number;
  configure(config: CodecConfig): void;
  encode(data: AudioData): void;
  close(): void;
}

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
