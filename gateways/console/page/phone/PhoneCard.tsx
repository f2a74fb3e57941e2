// A telephone call among the desk's calls.

import type { DeskState, PhoneCall } from "api";
import { useState } from "react";
import { chosenCall, talkPhone } from "../desk/talk";
import { classes, dotted, formatClock, formatTime } from "../format";
import { Button, Choice, onFirstClick } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { selected } from "../preferences";
import { channelName, mayDispatch, shownChannels, watches } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { answerPhone, connectPhone, endPhone } from "./actions";
import { mayHandle, phoneStateOf } from "./calls";

const ENDED_SHOWN_MS = 10000;

/** Those that ring and the desk's own, oldest first; its last stays a while to say why it ended. */
export function phoneCallsOnShow(state: DeskState | undefined, time: number): PhoneCall[] {
  const calls = state?.phoneCalls ?? [];
  const own = (call: PhoneCall) => call.desk === state?.desk;
  const open = calls.filter(
    (call) => call.state === "RINGING" || (own(call) && call.state !== "ENDED"),
  );
  const ended = calls.filter(
    (call) => own(call) && time - Date.parse(call.endTime ?? "") < ENDED_SHOWN_MS,
  );
  return [...open.reverse(), ...ended.slice(0, 1)];
}

function PutThrough({ call }: { call: PhoneCall }) {
  const channels = useStore(shownChannels).filter((each) => !each.receiveOnly && watches(each.id));
  const [first] = useStore(selected);
  const [chosen, setChosen] = useState<string>();
  const channel = channels.find(({ id }) => id === (chosen ?? first)) ?? channels[0];
  if (!channel) return null;
  return (
    <div className="put-through">
      <Choice
        label={t("channel")}
        value={channel.id}
        onChange={setChosen}
        options={channels.map(({ id, name }) => [id, name || id])}
      />
      <Button icon="putThrough" onClick={() => connectPhone(call, channel.id)}>
        {t("phone.connect")}
      </Button>
    </div>
  );
}

function Actions({ call }: { call: PhoneCall }) {
  const isTarget = usePart(talkPhone, (target) => target?.id === call.id);
  const end = onFirstClick(() => endPhone(call));
  if (call.state === "RINGING") {
    return (
      <>
        <Button look="primary" icon="call" onClick={() => answerPhone(call)}>
          {t("call.answer")}
        </Button>
        <Button icon="end" onClick={end}>{t("phone.refuse")}</Button>
      </>
    );
  }
  return (
    <>
      {!isTarget && (
        <Button icon="microphone" onClick={() => chosenCall.set(call.id)}>
          {t("call.choose")}
        </Button>
      )}
      <Button icon="end" onClick={end}>{t("phone.hangUp")}</Button>
      {call.state === "CONNECTED" && <PutThrough call={call} />}
    </>
  );
}

export function PhoneCard({ call, time }: { call: PhoneCall; time: number }) {
  const mayAct = useStore(mayDispatch) && mayHandle(call);
  const connected = call.state === "CONNECTED";
  return (
    <article className={classes("call phone", connected ? "active" : call.state.toLowerCase())}>
      <header>
        <span className="kind">
          <Icon name="telephone" />
          {dotted(t("phone"), channelName(call.line))}
        </span>
        {connected
          ? <span role="timer">{formatClock(time - Date.parse(call.answerTime ?? ""))}</span>
          : <time>{formatTime(call.createTime)}</time>}
      </header>
      <h3><bdi>{call.name || call.number || t("phone.withheld")}</bdi></h3>
      <p className="status" role="status">
        {dotted(call.name && call.number, phoneStateOf(call))}
      </p>
      <footer>{mayAct && <Actions call={call} />}</footer>
    </article>
  );
}
