import type { Channel, ChannelStatus, ChannelStatus_State, DeskState } from "api";
import { memo } from "react";
import { classes, dotted, formatParty } from "../format";
import { MICROPHONE } from "../line/protocol";
import { linkedTo } from "../links/links";
import { IconButton, Tag, Volume } from "../parts/controls";
import { partyOf, ReplayButton } from "../parts/events";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { Meter } from "../parts/Meter";
import { callerOf } from "../phone/calls";
import { DEFAULT_VOLUME, muted, select, selected, volumes } from "../preferences";
import { alwaysHeard } from "../sound/output";
import * as state from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { talk, withPatches } from "./talk";
import { talkHandlers } from "./TalkKey";

export const STATE_ICONS: Record<ChannelStatus_State, IconName> = {
  STATE_UNSPECIFIED: "waiting",
  IDLE: "idle",
  RECEIVING: "receiving",
  TRANSMITTING: "transmitting",
  NO_LINK: "noLink",
  SWITCHED_OFF: "off",
};

/** An id is stamped when its burst began, a little before the page hears of the carrier. */
const ID_LEAD_MS = 1000;
const carrierSince = new Map<string, number>();

state.statuses.subscribe(() => {
  for (const [id, status] of state.statuses.get()) {
    if (!status.carrier) carrierSince.delete(id);
    else if (!carrierSince.has(id)) carrierSince.set(id, state.now());
  }
});

/** Who is talking. A radio is named only if it has identified itself in this transmission. */
function useTalker(id: string, status: ChannelStatus | undefined): string {
  const named = usePart(state.recentEvents, (events) =>
    status?.state === "RECEIVING"
      ? events.find((event) => event.channel === id && event.type === "SUBSCRIBER_IDENTIFIED")
      : undefined,
  );
  if (status?.state === "TRANSMITTING") return state.talkerName(status.talker);
  return named && Date.parse(named.time ?? "") > (carrierSince.get(id) ?? Infinity) - ID_LEAD_MS
    ? partyOf(named)
    : "";
}

function callOn(desk: DeskState | undefined, id: string) {
  return desk?.calls.find(
    (call) => call.channel === id || (call.state === "CALLING" && call.channels.includes(id)),
  );
}

function Tags({
  channel,
  status,
  silent,
}: { channel: Channel; status?: ChannelStatus; silent: boolean }) {
  const desk = useStore(state.deskState);
  const call = callOn(desk, channel.id);
  const phone = desk?.phoneCalls.find(
    (each) => each.state !== "ENDED" && each.channels.includes(channel.id),
  );
  const patch = desk?.patches.find((each) => each.channels.includes(channel.id));
  const linked = linkedTo(desk?.links ?? [], channel.id);
  const receiver = status?.receiverMode ?? "RECEIVER_MODE_UNSPECIFIED";
  const repeating = desk?.repeaters.some(
    (repeater) => repeater.channel === channel.id && repeater.use,
  );
  return (
    <div className="tags">
      {call?.kind === "EMERGENCY" && (
        <Tag icon="emergency" look="alarm">
          {dotted(t("kind.EMERGENCY"), call.subscriber?.number)}
        </Tag>
      )}
      {desk?.alarms.some((alarm) => alarm.channel === channel.id) && (
        <Tag icon="alarm" look="alarm">{t("alarm")}</Tag>
      )}
      {call && call.kind !== "EMERGENCY" && (
        <Tag icon="call" look="accent">{formatParty(call.subscriber) || t("kind.GROUP")}</Tag>
      )}
      {phone && <Tag icon="telephone" look="accent">{callerOf(phone)}</Tag>}
      {receiver !== "RECEIVER_MODE_UNSPECIFIED" && (
        <Tag icon="warning" look="caution">{t(`tile.${receiver}`)}</Tag>
      )}
      {status?.fault && status.state !== "NO_LINK" && (
        <Tag icon="warning" look="caution">{status.fault}</Tag>
      )}
      {status?.unmanaged && <Tag icon="warning" look="caution">{t("tile.unmanaged")}</Tag>}
      {silent && <Tag icon="muted" look="caution">{t("tile.muted")}</Tag>}
      {patch && (patch.awaitsLink
        ? <Tag icon="patch" look="caution">{t("links.awaited")}</Tag>
        : <Tag icon="patch">{t("patch")}</Tag>)}
      {linked && <Tag icon="link" look="accent">{state.channelName(linked)}</Tag>}
      {repeating && <Tag icon="repeater">{t("event.REPEATER_OPENED")}</Tag>}
      {status?.carrier && status.bestReceiver && status.bestReceiver !== channel.id && (
        <Tag icon="receiving">{state.channelName(status.bestReceiver)}</Tag>
      )}
      {channel.receiveOnly && <Tag>{t("floor.RECEIVE_ONLY")}</Tag>}
      {channel.openWorking && !call && <Tag>{t("tile.open")}</Tag>}
    </div>
  );
}

function Controls({ channel, name, keyed }: { channel: Channel; name: string; keyed: boolean }) {
  const { id } = channel;
  const isMuted = usePart(muted, (all) => all[id] === true);
  const volume = usePart(volumes, (all) => all[id] ?? DEFAULT_VOLUME);
  const last = usePart(
    state.recentEvents,
    (events) =>
      events.find(
        (event) => event.channel === id && event.recording && event.direction === "RECEIVED",
      ),
  );
  const mayTalk = useStore(state.mayDispatch) && !channel.receiveOnly;
  return (
    <footer>
      <IconButton
        icon={isMuted ? "muted" : "volume"}
        look="mute"
        label={t("tile.mute", { name })}
        aria-pressed={isMuted}
        onClick={() => muted.set({ ...muted.get(), [id]: !isMuted })}
      />
      <Volume
        label={t("tile.volume", { name })}
        value={volume}
        onChange={(value) => volumes.set({ ...volumes.get(), [id]: value })}
      />
      <ReplayButton event={last} icon="replay" label={t("tile.replay", { name })} />
      {mayTalk && (
        <IconButton
          icon="microphone"
          look={classes("tile-talk", keyed && "on-air")}
          label={t("tile.talk", { name })}
          {...talkHandlers(() => withPatches([id]))}
        />
      )}
    </footer>
  );
}

export const Tile = memo(function Tile({ channel }: { channel: Channel }) {
  const { id } = channel;
  const name = channel.name || id;
  const status = usePart(state.statuses, (all) => all.get(id));
  const isSelected = usePart(selected, (ids) => ids.includes(id));
  const emergency = usePart(state.deskState, (desk) => callOn(desk, id)?.kind === "EMERGENCY");
  const isMuted = usePart(muted, (all) => all[id] === true);
  const overridden = usePart(alwaysHeard, (ids) => ids.has(id));
  const keyed = usePart(talk, (held) => held?.floors.get(id)?.state === "GRANTED");
  const current = status?.state ?? "STATE_UNSPECIFIED";
  const talker = useTalker(id, status);
  const toggle = () =>
    select(isSelected ? selected.get().filter((each) => each !== id) : [...selected.get(), id]);
  return (
    <article
      className={classes(
        "tile",
        current.toLowerCase(),
        isSelected && "selected",
        emergency && "emergency",
      )}
      data-channel={id}
      aria-label={name}
    >
      <header>
        <button
          type="button"
          className="tile-name"
          title={t("tile.selectOnly", { name })}
          onClick={() => select([id])}
        >
          <strong>{name}</strong>
          <span className={talker && "talker"}>{talker || state.zoneName(channel.zone)}</span>
        </button>
        <IconButton
          icon={isSelected ? "checked" : "unchecked"}
          look="tile-check"
          label={t("tile.select", { name })}
          aria-pressed={isSelected}
          onClick={toggle}
        />
      </header>
      <p className="tile-state" title={status?.fault || talker}>
        <Icon name={STATE_ICONS[current]} />
        <span>{t(`channel.${current}`)}</span>
      </p>
      <Meter of={keyed ? MICROPHONE : id} />
      <Tags channel={channel} status={status} silent={isMuted && !overridden} />
      <Controls channel={channel} name={name} keyed={keyed} />
    </article>
  );
});
