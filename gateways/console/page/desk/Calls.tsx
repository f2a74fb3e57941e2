import type { Call, Call_Kind } from "api";
import { classes, dotted, formatClock, formatParty, formatTime } from "../format";
import { useNow } from "../hooks";
import { outcomeName } from "../links/links";
import { Button, Empty, Panel, Tag } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { PhoneCard, phoneCallsOnShow } from "../phone/PhoneCard";
import { channelName, deskName, deskState, isOurs, mayDispatch } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { answerCall, endCall, isAddress, placeCall } from "./actions";
import { chosenCall, talkCall } from "./talk";

const ENDED_SHOWN_MS = 20000;

const KIND_ICONS: Record<Call_Kind, IconName> = {
  KIND_UNSPECIFIED: "call",
  INDIVIDUAL: "incoming",
  EMERGENCY: "emergency",
  GROUP: "group",
  OUTGOING: "outgoing",
};

function statusOf(call: Call): string {
  if (call.state === "ENDED") {
    const outcome = call.endReason === "LINK_ENDED" && outcomeName(call.endedBy);
    return dotted(t(`end.${call.endReason}`), outcome);
  }
  if (!isOurs(call)) {
    return t(
      call.state === "CALLING" ? "call.placedBy" : "call.takenBy",
      { desk: deskName(call.desk) },
    );
  }
  return t(`state.${call.state}`);
}

function Countdown({ call, time }: { call: Call; time: number }) {
  const end = Date.parse(call.expireTime ?? "");
  const start = Date.parse((call.state === "ACTIVE" ? call.answerTime : call.heardTime) ?? "");
  return (
    <div className="countdown">
      <span role="timer">{t("call.left", { time: formatClock(end - time) })}</span>
      <progress max={1} value={Math.max(0, (end - time) / (end - start)) || 0} aria-hidden="true" />
    </div>
  );
}

function Actions({ call }: { call: Call }) {
  const isTarget = usePart(talkCall, (target) => target?.id === call.id);
  const number = call.subscriber?.number ?? "";
  const emergency = call.kind === "EMERGENCY";
  const callBack = isAddress(number) && (
    <Button
      look={call.state === "ENDED" ? "" : "primary"}
      icon="outgoing"
      onClick={() => placeCall(number)}
    >
      {t(call.kind === "OUTGOING" ? "call.again" : "call.back")}
    </Button>
  );
  const end = (label: string) => <Button icon="end" onClick={() => endCall(call)}>{label}</Button>;
  if (!isOurs(call)) return null;
  switch (call.state) {
    case "RINGING":
      return (
        <Button
          look={emergency ? "danger" : "primary"}
          icon="call"
          onClick={() => answerCall(call)}
        >
          {t(emergency ? "emergency.accept" : "call.answer")}
        </Button>
      );
    case "UNANSWERED":
      return <>{callBack}<Button onClick={() => endCall(call)}>{t("call.later")}</Button></>;
    case "CALLING":
      return end(t("cancel"));
    case "ACTIVE":
      return (
        <>{!isTarget && (
          <Button icon="microphone" onClick={() => chosenCall.set(call.id)}>
            {t("call.choose")}
          </Button>
        )}{end(t("call.end"))}</>
      );
    default:
      return call.endReason === "NO_ANSWER" ? <>{callBack}</> : null;
  }
}

function CallCard({ call, time }: { call: Call; time: number }) {
  const mayAct = useStore(mayDispatch);
  const open = call.state !== "ENDED";
  const inCall =
    call.state === "ACTIVE" && isOurs(call) && ["INDIVIDUAL", "OUTGOING"].includes(call.kind);
  const channels = call.state === "CALLING" || !call.channel ? call.channels : [call.channel];
  const name =
    call.kind === "GROUP" ? t("call.everybody") : call.subscriber?.name || t("dial.unknown");
  return (
    <article
      className={classes(
        "call",
        call.kind.toLowerCase(),
        call.state.toLowerCase(),
        !isOurs(call) && "elsewhere",
      )}
    >
      <header>
        <span className="kind">
          <Icon name={KIND_ICONS[call.kind]} />
          {t(inCall ? "state.ACTIVE" : `kind.${call.kind}`)}
        </span>
        <time>{formatTime(call.heardTime)}</time>
      </header>
      <h3>
        {call.subscriber?.number && <span className="number">{call.subscriber.number}</span>}{" "}
        <bdi>{name}</bdi>
      </h3>
      <p className="status" role="status">
        {dotted(!inCall && statusOf(call), channels.map(channelName).join(", "))}
      </p>
      {open && call.warnings > 0 && <Tag icon="waiting" look="caution">{t("call.idle")}</Tag>}
      {open && call.joined.length > 0 && (
        <p className="joined">{t("call.joined")} {call.joined.map(formatParty).join(", ")}</p>
      )}
      <footer>
        {open && call.expireTime && call.state !== "UNANSWERED" && (
          <Countdown call={call} time={time} />
        )}
        {mayAct && <Actions call={call} />}
      </footer>
    </article>
  );
}

export function Calls() {
  const state = useStore(deskState);
  const time = useNow();
  // The last call stays a while, to say why it ended.
  const ended = state?.endedCalls
    .slice(0, 1)
    .filter(
      (call) =>
        time - Date.parse(call.endTime ?? "") < ENDED_SHOWN_MS &&
        !["JOINED", "MISSED", "OTHER_ZONE"].includes(call.endReason),
    );
  const card = (call: Call) => <CallCard key={call.id} call={call} time={time} />;
  const open = state?.calls ?? [];
  const pressing = (call: Call) => call.kind === "EMERGENCY" || call.state === "RINGING";
  const cards = [
    ...open.filter(pressing).map(card),
    ...phoneCallsOnShow(state, time).map(
      (call) => <PhoneCard key={call.id} call={call} time={time} />,
    ),
    ...open.filter((call) => !pressing(call)).map(card),
    ...(ended ?? []).map(card),
  ];
  return (
    <Panel title={t("calls")} look="calls">
      <div className="call-list">
        {cards}
        {cards.length === 0 && (state ? (
          <Empty icon="call" title={t("calls.none")} detail={t("calls.none.detail")} />
        ) : (
          <Empty icon="waiting" title={t("calls.unknown")} />
        ))}
      </div>
    </Panel>
  );
}
