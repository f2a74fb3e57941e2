// The loudspeaker: starts the mixer, and says whether it can be heard.

import { tellLine } from "../gateway";
import type { ToMixer } from "../line/protocol";
import { SAMPLE_RATE } from "../line/protocol";
import { isAtThisDesk, openPhoneCalls } from "../phone/calls";
import { DEFAULT_VOLUME, masterVolume, muted, volumes } from "../preferences";
import { channelsById, deskState, isOurs, monitoredLine, shownChannels } from "../state";
import { derived, follow, Store } from "../store";

/** Sound that is allowed also takes a moment to start. */
const STARTING_MS = 500;

export const soundState = new Store<"starting" | "on" | "blocked" | "unsupported">("starting");
export const context = new AudioContext({ sampleRate: SAMPLE_RATE });

async function startMixer(): Promise<AudioWorkletNode> {
  if (!("AudioDecoder" in window)) throw new Error("the browser has no WebCodecs here");
  await context.audioWorklet.addModule("/mixer.js");
  const node = new AudioWorkletNode(context, "mixer", {
    channelCount: 1,
    channelCountMode: "explicit",
    outputChannelCount: [1],
  });
  node.connect(context.destination);
  node.onprocessorerror = () => soundState.set("unsupported");
  const { port1, port2 } = new MessageChannel();
  node.port.postMessage({ kind: "line", port: port1 }, [port1]);
  tellLine({ kind: "mixer", port: port2 }, [port2]);
  const report = () => soundState.set(context.state === "running" ? "on" : "blocked");
  context.addEventListener("statechange", report);
  setTimeout(report, STARTING_MS);
  return node;
}

/** Undefined in a browser that cannot run it. */
export const mixer = startMixer().catch((error: unknown) => {
  console.warn("there is no sound", error);
  soundState.set("unsupported");
  return undefined;
});

export function tellMixer(message: ToMixer): void {
  void mixer.then((node) => node?.port.postMessage(message));
}

export function unblockSound(): void {
  if (context.state !== "running") void context.resume();
}

export function gainOf(volume: number): number {
  return (volume / DEFAULT_VOLUME) ** 1.5;
}

/** An emergency, an open alarm and the desk's own call are heard whatever is muted. */
export const alwaysHeard = derived([deskState], () => {
  const calls = deskState.get()?.calls ?? [];
  const pressing = calls.filter(
    (call) => call.kind === "EMERGENCY" || (call.state === "ACTIVE" && call.desk && isOurs(call)),
  );
  return new Set([...pressing, ...(deskState.get()?.alarms ?? [])].map(({ channel }) => channel));
});

export function startOutput(): void {
  // A browser lets a page make sound only after the user has touched it.
  for (const type of ["pointerdown", "pointerup", "keydown"]) {
    addEventListener(type, unblockSound, true);
  }
  const sources = [shownChannels, alwaysHeard, openPhoneCalls, monitoredLine];
  follow([...sources, masterVolume, volumes, muted], () => {
    const gain = (id: string) =>
      muted.get()[id] === true && !alwaysHeard.get().has(id)
        ? 0
        : gainOf(masterVolume.get()) * gainOf(volumes.get()[id] ?? DEFAULT_VOLUME);
    const gains = new Map(shownChannels.get().map(({ id }) => [id, gain(id)]));
    for (const call of openPhoneCalls.get()) {
      // A relay sends no copy to those who have the original, so a caller who is on the air in the
      // line's own zone is heard from the line.
      const onAir = call.channels
        .filter((id) => call.onAir && channelsById.get().get(id)?.zone === call.zone)
        .map((id) => gains.get(id) ?? 0);
      gains.set(call.line, isAtThisDesk(call) ? gainOf(masterVolume.get()) : Math.max(0, ...onAir));
    }
    if (monitoredLine.get()) gains.set(monitoredLine.get(), gainOf(masterVolume.get()));
    tellLine({ kind: "gains", gains });
  });
}
