import type { Worker, Worker_State } from "api";
import { useState } from "react";
import { formatMoment, formatNumber, formatParty } from "../format";
import { call } from "../gateway";
import { attempt } from "../notices";
import { Button, Empty, IconButton, Panel, Question, Search, Tag } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { channelName, deskState, mayDispatch } from "../state";
import { useStore } from "../store";
import { t } from "../text";

const PAGE = 50;

/** Those with the lowest rank come first. */
const STATES: Record<Worker_State, { rank: number; icon: IconName }> = {
  SILENT: { rank: 0, icon: "emergency" },
  RETRYING: { rank: 1, icon: "warning" },
  WATCHED: { rank: 2, icon: "ok" },
  OFF: { rank: 2, icon: "off" },
  STATE_UNSPECIFIED: { rank: 2, icon: "waiting" },
};

function Row({ worker, mayAct }: { worker: Worker; mayAct: boolean }) {
  const [asking, setAsking] = useState(false);
  const { icon } = STATES[worker.state];
  const off = worker.state === "OFF";
  const set = (on: boolean) => {
    setAsking(false);
    void attempt("failed.change", call("CallManager.SetPolling", { worker: worker.number, on }));
  };
  return (
    <>
      <tr data-worker={worker.number}>
        <td className="name">
          <span className="number">{worker.number}</span> <bdi>{worker.name}</bdi>
          <span className="note">{channelName(worker.channel)}</span>
        </td>
        <td>
          <span className={`event-title is-${icon}`}>
            <Icon name={icon} />
            {t(`worker.${worker.state}`, { count: worker.missed })}
          </span>
        </td>
        <td className="moment">{worker.answerTime ? formatMoment(worker.answerTime) : "–"}</td>
        <td className="tools">
          {mayAct && (
            <Button onClick={() => (off ? set(true) : setAsking(true))}>
              {t(off ? "point.switchOn" : "point.switchOff")}
            </Button>
          )}
        </td>
      </tr>
      {asking && (
        <tr>
          <td colSpan={4}>
            <Question
              text={t("worker.question", { who: formatParty(worker) })}
              action={t("point.switchOff")}
              onYes={() => set(false)}
              onNo={() => setAsking(false)}
            />
          </td>
        </tr>
      )}
    </>
  );
}

export function Workers() {
  const all = useStore(deskState)?.workers ?? [];
  const mayAct = useStore(mayDispatch);
  const [place, setPlace] = useState({ query: "", page: 0 });
  if (all.length === 0) return null;
  const { query } = place;
  const wanted = query.trim().toLowerCase();
  const found = all
    .filter((worker) => formatParty(worker).toLowerCase().includes(wanted))
    .sort((a, b) => STATES[a.state].rank - STATES[b.state].rank);
  const pages = Math.max(1, Math.ceil(found.length / PAGE));
  const page = Math.min(place.page, pages - 1);
  const missing = all.filter((worker) => STATES[worker.state].rank < 2).length;
  const polled = all.filter((worker) => worker.state !== "OFF").length;
  const tools = (
    <>
      {missing > 0 && (
        <Tag icon="warning" look="caution">{t("workers.missing", { count: missing })}</Tag>
      )}
      <Tag>{t("workers.polled", { count: polled, total: formatNumber(all.length) })}</Tag>
      <Search
        id="worker-search"
        value={query}
        onChange={(text) => setPlace({ query: text, page: 0 })}
      />
    </>
  );
  return (
    <Panel title={t("workers")} look="workers" tools={tools}>
      <div key={page} className="scrolls" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th>{t("subscriber")}</th>
              <th>{t("health.state")}</th>
              <th>{t("worker.lastAnswer")}</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {found.slice(page * PAGE, (page + 1) * PAGE).map((worker) => (
              <Row key={worker.number} worker={worker} mayAct={mayAct} />
            ))}
          </tbody>
        </table>
        {found.length === 0 && <Empty icon="search" title={t("directory.none")} />}
      </div>
      {pages > 1 && (
        <footer className="list-foot">
          <span>
            {t("shownOf", {
              shown: `${page * PAGE + 1}–${Math.min(found.length, (page + 1) * PAGE)}`,
              total: formatNumber(found.length),
            })}
          </span>
          <IconButton
            icon="back"
            label={t("page.previous")}
            disabled={page === 0}
            onClick={() => setPlace({ query, page: page - 1 })}
          />
          <IconButton
            icon="forward"
            label={t("page.next")}
            disabled={page + 1 === pages}
            onClick={() => setPlace({ query, page: page + 1 })}
          />
        </footer>
      )}
    </Panel>
  );
}
