import type { Zone } from "api";
import type { ReactNode } from "react";
import { formatNumber } from "../format";
import { Panel, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { connection, health, links, revision, site, zoneName } from "../state";
import { derived, useStore } from "../store";
import { t } from "../text";
import { ChannelHealth } from "./ChannelHealth";
import { Points } from "./Points";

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

export function HealthView() {
  const zones = useStore(site)?.zones ?? [];
  const hasPoints = Boolean(useStore(site)?.points.length);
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
        {hasPoints && <><h3>{t("points")}</h3><Points /></>}
      </div>
    </Panel>
  );
}
