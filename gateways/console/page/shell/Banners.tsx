// What must not be overlooked, above every view.

import type { Call } from "api";
import type { ReactNode } from "react";
import { answerCall } from "../desk/actions";
import { dotted, formatClock, formatParty } from "../format";
import { useNow } from "../hooks";
import { Button } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { microphoneState, openMicrophone } from "../sound/microphone";
import { soundState, unblockSound } from "../sound/output";
import * as state from "../state";
import { useStore } from "../store";
import { t } from "../text";

function Emergency({ call, more }: { call: Call; more: number }) {
  const waited = formatClock(useNow() - Date.parse(call.createTime ?? ""));
  const mayAccept = useStore(state.mayDispatch);
  return (
    <div className="emergency-banner">
      <Icon name="emergency" />
      <p role="alert">
        <strong>{t("kind.EMERGENCY")}</strong>
        <bdi>{formatParty(call.subscriber)}</bdi>
      </p>
      <span className="where">
        {dotted(state.channelName(call.channel), t("emergency.waiting", { time: waited }))}
      </span>
      {more > 0 && <span className="more">{t("emergency.more", { count: more })}</span>}
      {mayAccept && (
        <Button look="large" onClick={() => answerCall(call)}>{t("emergency.accept")}</Button>
      )}
    </div>
  );
}

/** Shows the one that has waited longest, so that a new one never changes what a click accepts. */
export function EmergencyBanner() {
  const waiting = useStore(state.deskState)?.calls.filter(state.isWaitingEmergency) ?? [];
  const [first] = waiting.sort(
    (a, b) => Date.parse(a.createTime ?? "") - Date.parse(b.createTime ?? ""),
  );
  return first ? <Emergency key={first.id} call={first} more={waiting.length - 1} /> : null;
}

export function Warning({
  icon,
  title,
  detail,
  children,
}: { icon: IconName; title: string; detail: string; children?: ReactNode }) {
  return (
    <div className="warning-banner" role="alert">
      <Icon name={icon} />
      <p><strong>{title}</strong> {detail}</p>
      {children}
    </div>
  );
}

/** The desk's zones in which a call would not be heard or would not ring. */
function useDeafZones(): string[] {
  const unreachable = useStore(state.deskState)?.unreachableZones ?? [];
  const relays = Object.keys(useStore(state.links)?.relayFaults ?? {});
  const own = new Set(useStore(state.shownChannels).map((channel) => channel.zone));
  const withoutDecoder = (useStore(state.health)?.zones ?? [])
    .filter(
      (zone) =>
        own.has(zone.id) &&
        zone.faults.some((fault) => /^(selcall-decoder|audio-relay)/.test(fault)),
    )
    .map((zone) => zone.id);
  return [...new Set([...unreachable, ...relays, ...withoutDecoder])];
}

function LinkWarning() {
  const up = useStore(state.connection) === "up";
  const deskFault = useStore(state.links)?.deskFault;
  const zones = useDeafZones();
  if (!up) {
    return <Warning icon="noLink" title={t("warning.down")} detail={t("warning.down.detail")} />;
  }
  if (deskFault) {
    return (
      <Warning
        icon="warning"
        title={t("warning.noManager")}
        detail={t("warning.noManager.detail")}
      />
    );
  }
  if (zones.length === 0) return null;
  return (
    <Warning
      icon="warning"
      title={t("warning.zones", { zones: zones.map(state.zoneName).join(", ") })}
      detail={t("warning.zones.detail")}
    >
      <a className="button" href="#health">{t("view.health")}</a>
    </Warning>
  );
}

export function Warnings() {
  const sound = useStore(soundState);
  const microphone = useStore(microphoneState);
  return (
    <>
      <LinkWarning />
      {sound === "blocked" && (
        <Warning icon="muted" title={t("warning.sound")} detail={t("warning.sound.detail")}>
          <Button onClick={unblockSound}>{t("warning.sound.action")}</Button>
        </Warning>
      )}
      {sound === "unsupported" && (
        <Warning
          icon="muted"
          title={t("warning.unsupported")}
          detail={t("warning.unsupported.detail")}
        />
      )}
      {(microphone === "denied" || microphone === "missing") && (
        <Warning
          icon="noMicrophone"
          title={t("warning.microphone")}
          detail={t(`warning.microphone.${microphone}`)}
        >
          <Button onClick={openMicrophone}>{t("retry")}</Button>
        </Warning>
      )}
    </>
  );
}
