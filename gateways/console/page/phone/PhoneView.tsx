import type { PhonePatchState } from "api";
import type { FormEvent } from "react";
import { useState } from "react";
import { formatNumber } from "../format";
import { call } from "../gateway";
import { attempt } from "../notices";
import { Choice, Empty, IconButton, Panel, Search, Segments, Tag } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { deskState, mayDispatch, site, user, watches } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { dialPhone } from "./actions";
import { LineTable } from "./Lines";
import { shownLines } from "./calls";
import { speedDialDraft, SpeedDialForm } from "./SpeedDialForm";

const MAX_ROWS = 100;

function DayOrNight({ state }: { state: PhonePatchState }) {
  const { phonePatch, night, huntSwapped } = state;
  const name = useStore(site)?.phonePatches.find(({ id }) => id === phonePatch)?.name || phonePatch;
  const switchTo = (mode: string) =>
    attempt("failed.change", call("CallManager.SetNight", { phonePatch, night: mode === "night" }));
  return (
    <div className="day-or-night" data-patch={phonePatch}>
      <strong>{name}</strong>
      {huntSwapped && <Tag look="caution">{t("phone.swapped")}</Tag>}
      {useStore(mayDispatch) ? (
        <Segments
          label={name}
          value={night ? "night" : "day"}
          onChange={switchTo}
          options={[["day", t("reason.DAY")], ["night", t("reason.NIGHT")]]}
        />
      ) : (
        <Tag>{t(night ? "reason.NIGHT" : "reason.DAY")}</Tag>
      )}
    </div>
  );
}

function PhoneDial({ number, setNumber }: { number: string; setNumber: (text: string) => void }) {
  const lines = useStore(shownLines).filter(({ id }) => watches(id));
  const [chosen, setChosen] = useState("");
  const line = lines.some(({ id }) => id === chosen) ? chosen : "";
  const submit = async (event: FormEvent) => {
    event.preventDefault();
    if (!(await dialPhone(number, line))) return;
    setNumber("");
    // The space bar is the talk key again.
    document.getElementById("phone-number")?.blur();
  };
  return (
    <form className="dial phone-dial" onSubmit={submit}>
      <input
        id="phone-number"
        type="tel"
        autoComplete="off"
        maxLength={64}
        aria-label={t("phone.number")}
        placeholder={t("phone.number")}
        value={number}
        onChange={(event) => setNumber(event.target.value)}
      />
      <button className="button primary large" disabled={number.trim() === ""}>
        <Icon name="call" />{t("dial.call")}
      </button>
      {lines.length > 1 && (
        <Choice
          label={t("phone.line")}
          value={line}
          onChange={setChosen}
          options={[
            ["", t("phone.anyLine")],
            ...lines.map(({ id, name }) => [id, name || id] as const),
          ]}
        />
      )}
    </form>
  );
}

/** From the page's copy of the site, so that they can be dialled with the database down. */
function SpeedDials({ picked, onPick }: { picked: string; onPick: (number: string) => void }) {
  const all = useStore(site)?.speedDials ?? [];
  const admin = usePart(user, (person) => person?.role === "ROLE_ADMIN");
  const { edited } = useStore(speedDialDraft);
  const [query, setQuery] = useState("");
  const wanted = query.trim().toLowerCase();
  const found = all
    .filter(({ entry, name, number }) =>
      `${entry} ${name} ${number} ${number.replace(/\D/g, "")}`.toLowerCase().includes(wanted))
    .sort((a, b) => (a.entry ?? 0) - (b.entry ?? 0));
  const edit = async (entry?: number) => {
    const stored = await attempt("failed.read", call("ConfigStore.GetSpeedDial", { entry }));
    if (stored) speedDialDraft.set({ edited: stored });
  };
  const add = () => {
    const taken = new Set(all.map(({ entry }) => entry));
    const entry = Array.from({ length: 1000 }, (_, n) => (n + 1) % 1000).find((n) => !taken.has(n));
    speedDialDraft.set({ edited: { entry, number: "", name: "", etag: "" } });
  };
  return (
    <>
      <header className="panel-head speed-dial-head">
        <h2>{t("speedDials")}</h2>
        {admin && !edited && (
          <IconButton id="add-speed-dial" icon="plus" label={t("add")} onClick={add} />
        )}
      </header>
      {admin && edited ? <SpeedDialForm edited={edited} /> : (
        <>
          {all.length > 0 && <Search id="speed-dial-search" value={query} onChange={setQuery} />}
          <ul className="speed-dials scrolls">
            {found.slice(0, MAX_ROWS).map(({ entry, name, number }) => (
              <li key={entry}>
                <button
                  type="button"
                  aria-pressed={number === picked}
                  onClick={() => onPick(number)}
                >
                  <span className="number">{entry}</span>
                  <p><bdi>{name || number}</bdi><span>{name && number}</span></p>
                </button>
                {admin && (
                  <IconButton
                    icon="edit"
                    label={t("subscriber.edit", { number: entry ?? "" })}
                    onClick={() => edit(entry)}
                  />
                )}
              </li>
            ))}
            {found.length === 0 && <li><Empty icon="search" title={t("speedDials.none")} /></li>}
          </ul>
          {found.length > MAX_ROWS && (
            <footer className="list-foot">
              {t("shownOf", { shown: MAX_ROWS, total: formatNumber(found.length) })}
            </footer>
          )}
        </>
      )}
    </>
  );
}

export function PhoneView() {
  const patches = useStore(deskState)?.phonePatches ?? [];
  const hasLines = useStore(shownLines).length > 0;
  const mayDial = useStore(mayDispatch) && hasLines;
  const [number, setNumber] = useState("");
  return (
    <div className="two-panels">
      <Panel title={t("phone.lines")} look="view">
        <div className="scrolls" tabIndex={0}>
          {patches.map((state) => <DayOrNight key={state.phonePatch} state={state} />)}
          {hasLines ? <LineTable /> : <Empty icon="telephone" title={t("phone.noLines")} />}
        </div>
      </Panel>
      <section className="panel phone-book" aria-label={t("speedDials")}>
        {mayDial && <PhoneDial number={number} setNumber={setNumber} />}
        <SpeedDials picked={number} onPick={setNumber} />
      </section>
    </div>
  );
}
