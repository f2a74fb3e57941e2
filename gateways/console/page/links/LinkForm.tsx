// Opening a voice link, or sending a message.

import type { Priority, Site } from "api";
import type { FormEvent } from "react";
import { classes, formatNumber } from "../format";
import { call } from "../gateway";
import { useBusy } from "../hooks";
import { attempt } from "../notices";
import { Choice, Field, Segments } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { allowedPriorities } from "../preferences";
import { desk, isBaseStation, site, user, watches } from "../state";
import { Store, useStore } from "../store";
import { t } from "../text";
import { isEmergency, stationName } from "./links";

const MAX_CHARACTERS = 1000;
const MODES = ["DUPLEX", "HALF_DUPLEX", "SIMPLEX"] as const;

/** A channel; with no name a whole zone; and with no zone either, every other zone. */
interface End {
  zone: string;
  name: string;
}

const BLANK = {
  kind: "MESSAGE" as "MESSAGE" | "VOICE",
  from: "",
  to: "",
  priority: "PRIORITY_NORMAL" as Priority,
  mode: "DUPLEX" as typeof MODES[number],
  text: "",
};
type Draft = typeof BLANK;

/** It outlasts a look at another view, but not the sign-in. */
const draft = new Store(BLANK);
user.subscribe(() => user.get() || draft.set(BLANK));

const change = (part: Partial<Draft>) => draft.set({ ...draft.get(), ...part });
const idOf = ({ zone, name }: End) => `${zone}/${name}`;

function radiosOf({ channels }: Site): End[] {
  return channels.filter(isBaseStation).map(({ id, zone }) => ({ zone, name: id }));
}

/** Speech starts at one of the desk's channels, and a message in a zone where the desk is. */
function originsOf(kind: Draft["kind"], settings: Site, home: string | undefined): End[] {
  if (kind === "VOICE") return radiosOf(settings).filter(({ name }) => watches(name));
  const watched = settings.channels.filter(({ id }) => watches(id));
  const zones = home ? [home] : watched.map(({ zone }) => zone);
  return [...new Set(zones)].map((zone) => ({ zone, name: "" }));
}

function destinationsOf(kind: Draft["kind"], settings: Site, from: End | undefined): End[] {
  const radios = radiosOf(settings);
  const ends = kind === "VOICE" ? radios : [
    ...settings.zones.flatMap(({ id }) => [
      { zone: id, name: "" },
      ...radios.filter(({ zone }) => zone === id),
    ]),
    { zone: "", name: "" },
  ];
  return ends.filter(({ zone }) => zone !== from?.zone);
}

function ask({ kind, priority, mode, text }: Draft, from: End, to: End) {
  if (kind === "VOICE") {
    const request = { fromChannel: from.name, toChannel: to.name, priority, mode };
    return attempt("failed.link", call("CallManager.OpenLink", request));
  }
  const addressee =
    to.name ? { toChannel: to.name } : to.zone ? { toZone: to.zone } : { broadcast: true };
  const request = { ...addressee, fromZone: from.zone, priority, mode, text: text.trim() };
  return attempt("failed.send", call("CallManager.SendLinkMessage", request));
}

function EndChoice({ side, among, chosen }: { side: "from" | "to"; among: End[]; chosen?: End }) {
  const options = among.map((end) => [idOf(end), stationName(end)] as const);
  return (
    <Field label={t(`links.${side}`)}>
      <Choice
        id={`link-${side}`}
        label={t(`links.${side}`)}
        value={chosen ? idOf(chosen) : ""}
        onChange={(id) => change({ [side]: id })}
        options={chosen ? options : [["", t("links.choose")], ...options]}
      />
    </Field>
  );
}

export function LinkForm() {
  const settings = useStore(site);
  const home = useStore(desk)?.zone;
  const priorities = useStore(allowedPriorities);
  const wanted = useStore(draft);
  const [busy, run] = useBusy();
  if (!settings) return null;
  const { kind, text } = wanted;
  const message = kind === "MESSAGE";
  const origins = originsOf(kind, settings, home);
  const from = origins.find((end) => idOf(end) === wanted.from) ?? origins[0];
  const destinations = destinationsOf(kind, settings, from);
  // Whom it is for is never guessed.
  const to = destinations.find((end) => idOf(end) === wanted.to);
  const priority = priorities.includes(wanted.priority) ? wanted.priority : priorities.at(-1);
  const broadcast = to?.zone === "";
  const mode = broadcast ? "SIMPLEX" : wanted.mode;
  const length = [...text.trim()].length;
  const ready = from && to && priority && (!message || (length > 0 && length <= MAX_CHARACTERS));
  const submit = (event: FormEvent) => {
    event.preventDefault();
    if (!ready) return;
    run(async () => {
      if (!(await ask({ ...wanted, priority, mode }, from, to))) return;
      // The next one must not force a release, or raise an emergency, by oversight.
      change({ priority: BLANK.priority });
      if (message && draft.get().text === text) change({ text: "" });
    });
  };
  return (
    <form className="panel side-form link-form" aria-label={t("links.new")} onSubmit={submit}>
      <Segments
        label={t("links.new")}
        value={kind}
        onChange={(chosen) => change({ kind: chosen })}
        options={[["MESSAGE", t("linkKind.MESSAGE")], ["VOICE", t("links.voice")]]}
      />
      <EndChoice side="from" among={origins} chosen={from} />
      <EndChoice side="to" among={destinations} chosen={to} />
      <Field label={t("priority")}>
        <Choice
          id="link-priority"
          label={t("priority")}
          value={priority ?? BLANK.priority}
          onChange={(chosen) => change({ priority: chosen })}
          options={priorities.map((each) => [each, t(`priority.${each}`)])}
        />
      </Field>
      <Field label={t("links.mode")}>
        <Choice
          id="link-mode"
          label={t("links.mode")}
          disabled={broadcast}
          value={mode}
          onChange={(chosen) => change({ mode: chosen })}
          options={MODES.map((each) => [each, t(`linkMode.${each}`)])}
        />
        <small className="note">
          {t(!message ? `linkMode.${mode}.voice`
            : mode === "SIMPLEX" ? "links.unconfirmed" : "links.confirmed")}
        </small>
      </Field>
      {message && (
        <Field label={t("links.text")}>
          <textarea
            id="link-text"
            dir="auto"
            value={text}
            onChange={(event) => change({ text: event.target.value })}
          />
          <small className={classes("note", length > MAX_CHARACTERS && "bad")}>
            {formatNumber(length)} / {formatNumber(MAX_CHARACTERS)}
          </small>
        </Field>
      )}
      <button
        id="link-submit"
        className={classes("button large", isEmergency(wanted) ? "danger" : "primary")}
        disabled={busy || !ready}
      >
        <Icon name={message ? "send" : "link"} />
        {t(message ? "links.send" : "links.open")}
      </button>
    </form>
  );
}
