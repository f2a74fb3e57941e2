// The desk's sounds. The call-manager says which and when; their pitch is chosen here. No volume
// control turns them down.

import type { Call, Sound, Sound_Kind } from "api";
import { seconds } from "../format";
import type { Tones } from "../line/protocol";
import { connection, deskState, isWaitingEmergency, links } from "../state";
import { follow, Store } from "../store";
import { tellMixer } from "./output";

interface Voicing {
  hz: number[];
  level: number;
  /** The calls that it is about. A new one starts it again at once. */
  about: (call: Call) => boolean;
}

const VOICINGS: Record<Sound_Kind, Voicing> = {
  KIND_UNSPECIFIED: { hz: [700], level: 0.2, about: () => false },
  EMERGENCY: { hz: [1400, 1050], level: 0.5, about: isWaitingEmergency },
  RING: {
    hz: [660, 880],
    level: 0.25,
    about: (call) => call.kind === "INDIVIDUAL" && call.state === "RINGING",
  },
  GROUP: { hz: [590], level: 0.15, about: (call) => call.groupTone },
  IDLE_WARNING: { hz: [980], level: 0.15, about: () => false },
};

const CUES = {
  permit: { hz: [910, 1220], length: 0.04, gap: 0.01, level: 0.15 },
  refusal: { hz: [300], length: 0.45, gap: 0, level: 0.3 },
};

const CUT_OFF: Tones = { hz: [520, 440, 350], length: 0.16, gap: 0.04, level: 0.3, interval: 10 };

export function playCue(name: keyof typeof CUES): void {
  tellMixer({ kind: "cue", tones: CUES[name] });
}

function alertFor(sound: Sound, calls: Call[]): [string, Tones] {
  const { hz, level, about } = VOICINGS[sound.kind];
  const tones = {
    hz: Array.from({ length: sound.tones }, (_, index) => hz[index % hz.length] ?? 0),
    length: seconds(sound.toneLength),
    gap: 0.05,
    level,
    interval: sound.interval === undefined ? undefined : seconds(sound.interval),
  };
  return [JSON.stringify([tones, calls.filter(about).map((call) => call.heardTime)]), tones];
}

export function startAlerts(): void {
  // An ended sign-in sounds until somebody is at the page.
  const noticed = new Store(false);
  for (const type of ["pointerdown", "keydown"]) {
    addEventListener(type, () => noticed.set(connection.get() === "ended"));
  }
  connection.subscribe(() => noticed.set(false));

  follow([deskState, connection, links, noticed], () => {
    const state = deskState.get();
    const cutOff =
      connection.get() === "down" || (connection.get() === "ended" && !noticed.get()) ||
      Boolean(links.get()?.deskFault);
    // An emergency sounds until it is known to be accepted.
    const sounds = state?.sounds.filter((sound) => !cutOff || sound.kind === "EMERGENCY") ?? [];
    const alerts = new Map(sounds.map((sound) => alertFor(sound, state?.calls ?? [])));
    if (cutOff) alerts.set("cut off", CUT_OFF);
    tellMixer({ kind: "alerts", alerts });
  });
}
