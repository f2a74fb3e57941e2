// The desk's sounds. The call-manager says which and when; their pitch is chosen here. No volume
// control turns them down.

import type { Call, DeskState, Sound, Sound_Kind } from "api";
import { isWaiting } from "../alarms/alarms";
import { seconds } from "../format";
import type { Tones } from "../line/protocol";
import { isArrivedMessage } from "../links/links";
import { connection, deskState, isWaitingEmergency, links } from "../state";
import { follow, Store } from "../store";
import { tellMixer } from "./output";

interface Voicing {
  hz: number[];
  level: number;
  /** Names what it is about. Anything new starts it again at once. */
  about: (state: DeskState) => unknown[];
}

const callsThat = (fits: (call: Call) => boolean) => (state: DeskState) =>
  state.calls.filter(fits).map((call) => call.heardTime);

const VOICINGS: Record<Sound_Kind, Voicing> = {
  KIND_UNSPECIFIED: { hz: [700], level: 0.2, about: () => [] },
  EMERGENCY: { hz: [1400, 1050], level: 0.5, about: callsThat(isWaitingEmergency) },
  RING: {
    hz: [660, 880],
    level: 0.25,
    about: callsThat((call) => call.kind === "INDIVIDUAL" && call.state === "RINGING"),
  },
  GROUP: { hz: [590], level: 0.15, about: callsThat((call) => call.groupTone) },
  IDLE_WARNING: { hz: [980], level: 0.15, about: () => [] },
  ALARM: {
    hz: [1200, 1600],
    level: 0.45,
    about: (state) => state.alarms.filter(isWaiting).map(({ id, count }) => [id, count]),
  },
  TELEPHONE: {
    hz: [450, 550],
    level: 0.25,
    about: (state) =>
      state.phoneCalls.filter((call) => call.state === "RINGING").map(({ id }) => id),
  },
  FIRE_WARNING: {
    hz: [1800, 1300],
    level: 0.5,
    about: (state) =>
      state.announcements
        .filter((each) => each.state === "WARNING" && each.input)
        .map(({ id }) => id),
  },
  FAULT: {
    hz: [400],
    level: 0.25,
    about: (state) => state.faults.filter((fault) => !fault.silenced).map(({ what }) => what),
  },
  MESSAGE: {
    hz: [1100, 1500, 1900],
    level: 0.4,
    // The latest to arrive, read or not, so that reading one does not sound the others again.
    about: (state) => [
      Math.max(
        ...state.links.filter(isArrivedMessage).map((link) => Date.parse(link.createTime ?? "")),
      ),
    ],
  },
};

/** These sound until they are known to be taken on. */
const LASTING: Sound_Kind[] = ["EMERGENCY", "ALARM", "FIRE_WARNING", "MESSAGE"];

const CUES = {
  permit: { hz: [910, 1220], length: 0.04, gap: 0.01, level: 0.15 },
  refusal: { hz: [300], length: 0.45, gap: 0, level: 0.3 },
};

const CUT_OFF: Tones = { hz: [520, 440, 350], length: 0.16, gap: 0.04, level: 0.3, interval: 10 };

export function playCue(name: keyof typeof CUES): void {
  tellMixer({ kind: "cue", tones: CUES[name] });
}

function alertFor(sound: Sound, state: DeskState): [string, Tones] {
  const { hz, level, about } = VOICINGS[sound.kind];
  const tones = {
    hz: Array.from({ length: sound.tones }, (_, index) => hz[index % hz.length] ?? 0),
    length: seconds(sound.toneLength),
    gap: 0.05,
    level,
    interval: sound.interval === undefined ? undefined : seconds(sound.interval),
  };
  return [JSON.stringify([tones, about(state)]), tones];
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
    const alerts = new Map(
      state?.sounds
        .filter(({ kind }) => !cutOff || LASTING.includes(kind))
        .map((sound) => alertFor(sound, state)),
    );
    if (cutOff) alerts.set("cut off", CUT_OFF);
    tellMixer({ kind: "alerts", alerts });
  });
}
