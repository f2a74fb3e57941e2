// Every channel and further receiver of the site, with its link test and its receiver's switch.

import type { Channel, ChannelStatus, LinkTest, ReceiverMode } from "api";
import { useState } from "react";
import { STATE_ICONS } from "../desk/Tile";
import { dotted, formatNumber, seconds } from "../format";
import { call } from "../gateway";
import { useAnswer, useBusy } from "../hooks";
import { attempt } from "../notices";
import { Button, Choice, IconButton, Question, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { channelName, desk, isBaseStation, mayDispatch, site, watches, zoneName } from "../state";
import { useStore } from "../store";
import { t } from "../text";

const MODES: ReceiverMode[] = [
  "RECEIVER_MODE_UNSPECIFIED",
  "RECEIVER_MODE_MUTED",
  "RECEIVER_MODE_DISABLED",
];

function LinkTestCell({ channel }: { channel: Channel }) {
  const [result, setResult] = useState<LinkTest>();
  const [busy, run] = useBusy();
  const test = async () => {
    setResult(undefined);
    setResult(
      await attempt(
        "failed.linkTest",
        call("AudioRelay.TestLink", { channel: channel.id }, channel.zone),
      ),
    );
  };
  const figures = result && dotted(
    `${result.received}/${result.sent}`,
    `${formatNumber(result.percent)} %`,
    result.delay && t("unit.milliseconds", { value: formatNumber(1000 * seconds(result.delay)) }),
  );
  return (
    <td className="link-test">
      <div>
        <Button disabled={busy} onClick={() => run(test)}>
          {t(busy ? "linkTest.running" : "linkTest.run")}
        </Button>
        <span role="status">
          {result && (
            <Tag
              icon={result.healthy ? "ok" : "warning"}
              look={result.healthy ? "fine" : "caution"}
            >
              {t(result.healthy ? "linkTest.healthy" : "linkTest.poor")}
            </Tag>
          )}
          <span>{figures}</span>
        </span>
      </div>
    </td>
  );
}

function Row({ channel, status }: { channel: Channel; status?: ChannelStatus }) {
  const { id } = channel;
  const [asking, setAsking] = useState(false);
  useStore(desk);
  const mayAct = useStore(mayDispatch) && (watches(id) || watches(channel.receiverFor));
  const state = status?.state ?? "STATE_UNSPECIFIED";
  const setMode = (mode: ReceiverMode) => {
    setAsking(false);
    void attempt("failed.change", call("CallManager.SetReceiver", { channel: id, mode }));
  };
  return (
    <>
      <tr data-channel={id}>
        <th scope="row">
          {channel.name || id}
          <span className="note">
            {channel.receiverFor
              ? t("health.receiverFor", { name: channelName(channel.receiverFor) })
              : zoneName(channel.zone)}
          </span>
        </th>
        <td>
          <span className={`event-title is-${STATE_ICONS[state]}`}>
            <Icon name={STATE_ICONS[state]} />
            {t(`channel.${state}`)}
          </span>
          {status?.fault && <span className="note bad">{status.fault}</span>}
        </td>
        <td>
          {channel.line || channel.loudspeaker ? (
            <span className="soft">{t(channel.line ? "phone" : "loudspeakers")}</span>
          ) : (
            <Choice
              label={t("health.receiver")}
              disabled={!mayAct || !status}
              value={status?.receiverMode ?? "RECEIVER_MODE_UNSPECIFIED"}
              onChange={(mode) => (mode === "RECEIVER_MODE_DISABLED"
                ? setAsking(true)
                : setMode(mode))}
              options={MODES.map((mode) => [mode, t(`receiver.${mode}`)])}
            />
          )}
        </td>
        <LinkTestCell channel={channel} />
        <td className="tools">
          {mayAct && !channel.receiveOnly && isBaseStation(channel) && (
            <IconButton
              icon="transmitting"
              look="test-tone"
              label={t("health.testTone.send")}
              onClick={() =>
                attempt("failed.testTone", call("CallManager.SendTestTone", { channel: id }))
              }
            />
          )}
        </td>
      </tr>
      {asking && (
        <tr>
          <td colSpan={5}>
            <Question
              text={t("receiver.question")}
              action={t("receiver.disable")}
              onYes={() => setMode("RECEIVER_MODE_DISABLED")}
              onNo={() => setAsking(false)}
            />
          </td>
        </tr>
      )}
    </>
  );
}

function ZoneRows({ zone, channels }: { zone: string; channels: Channel[] }) {
  const { value } = useAnswer("AudioRelay.ListChannels", {}, { zone, every: 1000 });
  const statuses = new Map(value?.channels.map((status) => [status.channel, status]));
  return (
    <tbody>{channels.map((channel) => (
      <Row key={channel.id} channel={channel} status={statuses.get(channel.id)} />
    ))}</tbody>
  );
}

export function ChannelHealth() {
  const settings = useStore(site);
  return (
    <table className="channel-health">
      <thead>
        <tr>
          {([
            "channel",
            "health.state",
            "health.receiver",
            "linkTest",
            "event.TEST_TONE",
          ] as const).map((key) => <th key={key}>{t(key)}</th>)}
        </tr>
      </thead>
      {settings?.zones.map(({ id }) => (
        <ZoneRows
          key={id}
          zone={id}
          channels={settings.channels.filter(({ zone }) => zone === id)}
        />
      ))}
    </table>
  );
}
