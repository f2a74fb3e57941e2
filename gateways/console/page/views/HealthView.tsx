import type { Zone } from "api";
import type { ReactNode } from "react";
import { formatNumber } from "../format";
import { call } from "../gateway";
import { useAnswer } from "../hooks";
import { attempt } from "../notices";
import { Button, Panel, Problem, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { connection, health, links, mayDispatch, revision, site, zoneName } from "../state";
import { derived, useStore } from "../store";
import { t } from "../text";
import { ChannelHealth } from "./ChannelHealth";

export const faultCount = derived([health], () => {
  const zones = health.get()?.zones ?? [];
  return zones.reduce(
    (count, zone) => count + (zone.managerFault ? 1 : zone.faults.length),
    health.get()?.storeFault ? 1 : 0,
  );
});

/** `fault` is empty if it works, and undefined if nobody can tell. */
function Part({ name, fault }: { name: string; fault: string | undefined }) {
  const known = useStore(connection) === "up" && fault !== undefined;
  const [look, icon, word] = !known
    ? (["soft", "waiting", "health.unknown"] as const)
    : fault
      ? (["bad", "warning", "health.fault"] as const)
      : (["good", "ok", "health.works"] as const);
  return (
    <li>
      <span>{name}</span>
      <strong className={look}><Icon name={icon} />{t(word)}</strong>
      {known && fault && <p>{fault}</p>}
    </li>
  );
}

function Card({ title, note, children }: { title: string; note: string; children: ReactNode }) {
  return (
    <article className="service-card">
      <h3>{title}<span>{note}</span></h3>
      <ul>{children}</ul>
    </article>
  );
}

function ZoneCard({ zone }: { zone: Zone }) {
  const status = useStore(health)?.zones.find(({ id }) => id === zone.id);
  const ownRelayFault = new Map(Object.entries(useStore(links)?.relayFaults ?? {})).get(zone.id);
  const faults = status && !status.managerFault ? status.faults : undefined;
  const faultOf = (part: string) =>
    faults
      ?.filter((fault) => fault.startsWith(`${part}: `))
      .map((fault) => fault.slice(part.length + 2))
      .join("\n");
  const others = faults?.filter((fault) => !/^(audio-relay|selcall-decoder): /.test(fault));
  const waiting = Number(status?.outboxEvents ?? 0);
  return (
    <Card
      title={zone.name || zone.id}
      note={faults ? t("revision", { number: status?.revision ?? "" }) : ""}
    >
      <Part name={t("health.manager")} fault={status?.managerFault} />
      <Part name={t("health.relay")} fault={ownRelayFault ?? faultOf("audio-relay")} />
      <Part name={t("health.decoder")} fault={faultOf("selcall-decoder")} />
      <Part name={t("health.rest")} fault={others?.join("\n")} />
      {waiting > 0 && Boolean(faultOf("journal")) && (
        <li><span>{t("health.outbox")}</span><strong>{formatNumber(waiting)}</strong></li>
      )}
    </Card>
  );
}

function CentreCard() {
  const own = useStore(links);
  return (
    <Card
      title={t("health.centre")}
      note={t("revision", { number: useStore(revision)?.number ?? "" })}
    >
      <Part name={t("health.console")} fault="" />
      <Part name={t("health.store")} fault={useStore(health)?.storeFault} />
      <Part name={t("health.desk")} fault={own?.deskFault} />
      {own?.servingZone && (
        <li className="soft">{t("health.servedBy", { zone: zoneName(own.servingZone) })}</li>
      )}
    </Card>
  );
}

function Points() {
  const points = useStore(site)?.points ?? [];
  const mayAct = useStore(mayDispatch);
  const { value, error } = useAnswer(
    "CallManager.ListPoints",
    points.length > 0 ? { pageSize: 1000 } : undefined,
    { every: 1000 },
  );
  const settingsById = new Map(points.map((point) => [point.id, point]));
  if (points.length === 0) return null;
  return (
    <>
      <h3>{t("points")}</h3>
      <Problem text={error} />
      <table className="points">
        <tbody>
          {value?.points.map(({ point, on, fault }) => {
            const settings = settingsById.get(point);
            const settable =
              mayAct && settings && (settings.output || !(settings.modbus || settings.gpio));
            return (
              <tr key={point}>
                <th scope="row">{settings?.name || point}</th>
                <td className="soft">{t(settings?.output ? "point.output" : "point.input")}</td>
                <td><Tag look={on ? "accent" : ""}>{t(on ? "reason.ON" : "reason.OFF")}</Tag></td>
                <td className="wide bad">{fault}</td>
                <td className="tools">
                  {settable && (
                    <Button
                      onClick={() =>
                        attempt("failed.change", call("CallManager.SetPoint", { point, on: !on }))
                      }
                    >
                      {t(on ? "point.switchOff" : "point.switchOn")}
                    </Button>
                  )}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </>
  );
}

export function HealthView() {
  const zones = useStore(site)?.zones ?? [];
  const faults = useStore(faultCount);
  const up = useStore(connection) === "up";
  const summary = faults > 0 ? (
    <Tag icon="warning" look="caution">{t("health.faults", { count: faults })}</Tag>
  ) : (
    <Tag icon="ok" look="fine">{t("health.allWell")}</Tag>
  );
  return (
    <Panel title={t("view.health")} look="view health" tools={up && summary}>
      <div className="scrolls" tabIndex={0}>
        <div className="service-cards">
          <CentreCard />
          {zones.map((zone) => <ZoneCard key={zone.id} zone={zone} />)}
        </div>
        <ChannelHealth />
        <Points />
      </div>
    </Panel>
  );
}
