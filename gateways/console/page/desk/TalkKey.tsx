import type { KeyboardEvent, PointerEvent } from "react";
import { dotted, formatParty } from "../format";
import { MICROPHONE } from "../line/protocol";
import { Choice, Problem, Volume } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { Meter } from "../parts/Meter";
import { callerOf } from "../phone/calls";
import { allowedPriorities, masterVolume, priority } from "../preferences";
import { channelName, mayDispatch, talkerName } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import type { Talk } from "./talk";
import { isGranted, press, reasons, talk, talkCall, talkChannels, talkPhone } from "./talk";

/** Makes a button a talk key. Its release is caught on the window, and so outlives the button. */
export function talkHandlers(channels: () => string[]) {
  return {
    onPointerDown(event: PointerEvent) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      press(event.pointerId, channels());
    },
    onKeyDown(event: KeyboardEvent) {
      if (event.key === "Enter" && !event.repeat) press(event.code, channels());
    },
  };
}

function namesOf(channels: string[]): string {
  return channels.length > 3
    ? t("talk.channels", { count: channels.length })
    : channels.map(channelName).join(", ");
}

/** The look, the title and the line below it, while the key is down. */
export function faceOf(held: Talk): [string, string, string] {
  const inState = (state: string) =>
    [...held.floors.values()].filter((floor) => floor.state === state);
  const [queued] = inState("QUEUED");
  if (isGranted(held)) {
    return ["on-air", t("talk.onAir"), namesOf(inState("GRANTED").map((floor) => floor.channel))];
  }
  if (queued) {
    return ["asking", t("talk.queued"), dotted(channelName(queued.channel), talkerName(queued.by))];
  }
  if (held.floors.size < held.channels.length) {
    return ["asking", t("talk.asking"), namesOf(held.channels)];
  }
  return ["refused", t("talk.notOnAir"), namesOf(held.channels)];
}

function Key() {
  const held = useStore(talk);
  const call = useStore(talkCall);
  const channels = useStore(talkChannels);
  const phone = useStore(talkPhone);
  const target = channels.length > 0
    ? dotted(phone ? callerOf(phone) : formatParty(call?.subscriber), namesOf(channels))
    : t("talk.noChannel");
  const [look, title, line] = held
    ? faceOf(held)
    : ["ready", t(call?.state === "RINGING" ? "talk.answer" : "talk.hold"), target];
  return (
    <button
      id="talk"
      type="button"
      className={`talk-key ${look}`}
      {...talkHandlers(talkChannels.get)}
    >
      <Icon
        name={
          look === "on-air" ? "transmitting" : look === "refused" ? "noMicrophone" : "microphone"
        }
      />
      <span className="words" aria-live="polite">
        <strong>{title}</strong>
        <span>{line}</span>
      </span>
      {look === "on-air" ? <Meter of={MICROPHONE} /> : <kbd>{t("keys.space")}</kbd>}
    </button>
  );
}

function PriorityChoice() {
  const allowed = useStore(allowedPriorities);
  const chosen = useStore(priority);
  if (allowed.length < 2) return null;
  return (
    <Choice
      id="priority"
      label={t("priority")}
      value={chosen === "PRIORITY_UNSPECIFIED" ? "PRIORITY_NORMAL" : chosen}
      onChange={priority.set}
      options={allowed.map((each) => [each, t(`priority.${each}`)])}
    />
  );
}

export function TalkKey() {
  const mayTalk = useStore(mayDispatch);
  const lines = [...useStore(reasons)].map(([channel, reason]) => (channel
    ? `${channelName(channel)}: ${reason}`
    : reason));
  return (
    <section className="panel talk" aria-label={t("keys.talk")}>
      <Problem text={lines.join("\n")} />
      {mayTalk ? (
        <Key />
      ) : (
        <p className="talk-key listening">
          <Icon name="listen" />
          <strong>{t("talk.listener")}</strong>
        </p>
      )}
      <div className="talk-settings">
        <Icon name="volume" />
        <Volume label={t("volume")} value={useStore(masterVolume)} onChange={masterVolume.set} />
        {mayTalk && <PriorityChoice />}
      </div>
    </section>
  );
}
