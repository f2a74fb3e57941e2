// The telephone lines: at a glance on the desk, and as a table.

import type { Channel, PhoneCall } from "api";
import { STATE_ICONS } from "../desk/Tile";
import { classes, dotted, formatClock } from "../format";
import { useNow } from "../hooks";
import { Button, IconButton, onFirstClick } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { mayDispatch, statuses } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { answerPhone, endPhone } from "./actions";
import {
  callerOf,
  isAtThisDesk,
  mayHandle,
  openPhoneCalls,
  otherEndOf,
  phoneStateOf,
  shownLines,
} from "./calls";

interface Face {
  call?: PhoneCall;
  icon: IconName;
  word: string;
  fault: string;
}

function useFace({ id }: Channel): Face {
  const call = usePart(openPhoneCalls, (calls) => calls.find(({ line }) => line === id));
  const status = usePart(statuses, (all) => all.get(id));
  const fault = status?.fault ?? "";
  if (call) {
    return { call, icon: call.incoming ? "incoming" : "outgoing", word: phoneStateOf(call), fault };
  }
  const state = status?.state ?? "STATE_UNSPECIFIED";
  const icon = state === "IDLE" ? "telephone" : STATE_ICONS[state];
  return { icon, word: t(`channel.${state}`), fault };
}

function Chip({ line }: { line: Channel }) {
  const { call, icon, word, fault } = useFace(line);
  return (
    <a
      href="#phone"
      className={classes("line-chip", `is-${icon}`)}
      data-line={line.id}
      title={dotted(call && callerOf(call), fault)}
    >
      <Icon name={icon} />
      <strong>{line.name || line.id}</strong>
      <span>{word}</span>
    </a>
  );
}

export function LineChips() {
  const lines = useStore(shownLines);
  if (lines.length === 0) return null;
  return (
    <div className="line-chips" role="group" aria-label={t("phone.lines")}>
      {lines.map((line) => <Chip key={line.id} line={line} />)}
    </div>
  );
}

function Tools({ call }: { call: PhoneCall }) {
  const ringing = call.state === "RINGING";
  const takeable = !isAtThisDesk(call) && !["ENTERING", "DIALLING"].includes(call.state);
  return (
    <>
      {takeable && (
        <Button look={ringing ? "primary" : ""} onClick={() => answerPhone(call)}>
          {t(ringing ? "call.answer" : "phone.take")}
        </Button>
      )}
      <IconButton
        icon="end"
        label={t(ringing ? "phone.refuse" : "phone.hangUp")}
        onClick={onFirstClick(() => endPhone(call))}
      />
    </>
  );
}

function Elapsed({ since }: { since?: string }) {
  return <span className="note" role="timer">{formatClock(useNow() - Date.parse(since ?? ""))}</span>;
}

function Row({ line }: { line: Channel }) {
  const { call, icon, word, fault } = useFace(line);
  const mayAct = useStore(mayDispatch);
  return (
    <tr data-line={line.id}>
      <th scope="row">{line.name || line.id}<span className="note">{line.line?.number}</span></th>
      <td>
        <span className={`event-title is-${icon}`}><Icon name={icon} />{word}</span>
        {call && <Elapsed since={call.answerTime ?? call.createTime} />}
      </td>
      <td className="name">
        {call && <><bdi>{callerOf(call)}</bdi><span className="note">{otherEndOf(call)}</span></>}
        {fault && <span className="note bad">{fault}</span>}
      </td>
      <td className="tools">{call && mayAct && mayHandle(call) && <Tools call={call} />}</td>
    </tr>
  );
}

export function LineTable() {
  return (
    <table className="lines">
      <thead>
        <tr>
          <th>{t("phone.line")}</th>
          <th>{t("health.state")}</th>
          <th>{t("details")}</th>
          <td />
        </tr>
      </thead>
      <tbody>{useStore(shownLines).map((line) => <Row key={line.id} line={line} />)}</tbody>
    </table>
  );
}
