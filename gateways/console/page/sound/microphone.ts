import { mayDispatch } from "../state";
import { follow, Store } from "../store";
import { context, mixer } from "./output";

const ASKING_MS = 5000;

export const microphoneState = new Store<"off" | "asking" | "on" | "denied" | "missing">("off");

let source: MediaStreamAudioSourceNode | undefined;

function closeMicrophone(): void {
  source?.mediaStream.getTracks().forEach((track) => track.stop());
  source?.disconnect();
  source = undefined;
}

/**
 * It stays open, so that the first word is not lost. Its audio leaves the page only with the floor.
 */
export async function openMicrophone(): Promise<void> {
  if (["asking", "on"].includes(microphoneState.get())) return;
  microphoneState.set("asking");
  // The browser's question may go unnoticed.
  setTimeout(() => microphoneState.get() === "asking" && microphoneState.set("denied"), ASKING_MS);
  try {
    const node = await mixer;
    if (!node) return microphoneState.set("off");
    const stream = await navigator.mediaDevices.getUserMedia({
      audio: { channelCount: 1, echoCancellation: true, noiseSuppression: false },
    });
    closeMicrophone();
    source = context.createMediaStreamSource(stream);
    if (!mayDispatch.get()) return closeMicrophone();
    source.connect(node);
    for (const track of stream.getTracks()) track.onended = () => microphoneState.set("missing");
    microphoneState.set("on");
  } catch (error) {
    microphoneState.set(
      error instanceof DOMException && error.name === "NotAllowedError" ? "denied" : "missing",
    );
  }
}

export function startMicrophone(): void {
  follow([mayDispatch], () => {
    if (mayDispatch.get()) return void openMicrophone();
    closeMicrophone();
    microphoneState.set("off");
  });
  if (!isSecureContext) return;
  navigator.mediaDevices.addEventListener("devicechange", () => {
    if (microphoneState.get() === "missing") void openMicrophone();
  });
}
