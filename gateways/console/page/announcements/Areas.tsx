// Groups, areas and lines, with what each is playing.

import type { LineUse } from "api";
import { STATE_ICONS } from "../desk/Tile";
import { classes, dotted } from "../format";
import { IconButton } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { Meter } from "../parts/Meter";
import * as state from "../state";
import { derived, Store, usePart, useStore } from "../store";
import { t } from "../text";
import { Composer } from "./Composer";
import type { Target } from "./targets";
import { messageName, targetNames, targets } from "./targets";

const chosenTargets = new Store<string[]>([]);
state.user.subscribe(() => state.user.get() || chosenTargets.set([]));

const USE_ICONS: Record<LineUse, IconName> = {
  LINE_USE_UNSPECIFIED: "idle",
  LINE_USE_LOCAL_MICROPHONE: "microphone",
  LINE_USE_MICROPHONE: "microphone",
  LINE_USE_SCENARIO: "emergency",
  LINE_USE_AREA_FIRE: "emergency",
  LINE_USE_LINE_FIRE: "emergency",
  LINE_USE_CIVIL_DEFENCE: "emergency",
  LINE_USE_REHEARSAL: "announce",
  LINE_USE_BELL: "announce",
  LINE_USE_MUSIC: "receiving",
  LINE_USE_TEST: "announce",
};

interface Doing {
  icon: IconName;
  title: string;
  detail?: string;
}

const lineStates = derived(
  [state.deskState],
  () => new Map(state.deskState.get()?.loudspeakers.map((line) => [line.channel, line])),
);

function doingOf(id: string): Doing {
  if (!state.watches(id)) return { icon: "info", title: t("line.elsewhere") };
  const channel = state.channelsById.get().get(id);
  const status = state.statuses.get().get(id);
  const link = status?.state ?? "STATE_UNSPECIFIED";
  // Of a radio channel, or without a call-manager, only the relay says anything.
  if (!channel?.loudspeaker || status?.unmanaged || (link !== "IDLE" && link !== "TRANSMITTING")) {
    return { icon: STATE_ICONS[link], title: t(`channel.${link}`) };
  }
  const { use = "LINE_USE_UNSPECIFIED", announcement, message } = lineStates.get().get(id) ?? {};
  const detail = announcement
    ? message ? messageName(message) : t("line.delay")
    : use === "LINE_USE_MICROPHONE" ? state.talkerName(status?.talker ?? "") : "";
  return { icon: USE_ICONS[use], title: t(`use.${use}`), detail };
}

/** One entry for each thing that the lines are doing, with the messages of all that do it. */
function Playing({ lines }: { lines: string[] }) {
  const doings = lines.map(doingOf);
  const distinct = new Map(doings.map(({ title, icon }) => [title, icon]));
  return (
    <ul className="playing">
      {[...distinct].map(([title, icon]) => {
        const same = doings.filter((each) => each.title === title);
        const details = new Set(same.flatMap(({ detail }) => detail || []));
        const share = t("shownOf", { shown: same.length, total: lines.length });
        const detail = dotted(distinct.size > 1 && share, [...details].join(", "));
        return (
          <li key={title}>
            <span className={`event-title is-${icon}`}><Icon name={icon} />{title}</span>
            <bdi title={detail}>{detail}</bdi>
          </li>
        );
      })}
    </ul>
  );
}

function Row({ target, chosen }: { target: Target; chosen: string[] }) {
  const { id, name, kind, lines } = target;
  const mayChoose = useStore(state.mayDispatch);
  const heard = usePart(state.monitoredLine, (line) => line === id);
  const channel = kind === "line" ? state.channelsById.get().get(id) : undefined;
  const fault = channel && state.statuses.get().get(id)?.fault;
  const picked = chosen.includes(id);
  const about = channel
    ? dotted(state.zoneName(channel.zone), lines.length > 1 && t("line.joined"))
    : lines.length > 3 ? t("lines.count", { count: lines.length }) : targetNames(lines);
  const label = <p><bdi>{name}</bdi><span className="note">{about}</span></p>;
  const toggle = () =>
    chosenTargets.set(picked ? chosen.filter((each) => each !== id) : [...chosen, id]);
  return (
    <tr data-target={id} className={classes(picked && "current")}>
      <th scope="row">
        {mayChoose ? (
          <button type="button" className="choose" aria-pressed={picked} onClick={toggle}>
            <Icon name={picked ? "checked" : "unchecked"} />
            {label}
          </button>
        ) : label}
      </th>
      <td>
        <Playing lines={channel ? [id] : lines} />
        {heard && <Meter of={id} />}
        {fault && <span className="note bad">{fault}</span>}
      </td>
      <td className="tools">
        {channel?.loudspeaker && state.watches(id) && (
          <IconButton
            icon="listen"
            look={classes("listen", heard && "active")}
            label={t("line.listen", { name })}
            aria-pressed={heard}
            onClick={() => state.monitoredLine.set(heard ? "" : id)}
          />
        )}
      </td>
    </tr>
  );
}

export function Areas() {
  useStore(lineStates);
  useStore(state.statuses);
  const all = useStore(targets);
  const chosen = useStore(chosenTargets).filter((id) => all.has(id));
  const mayAct = useStore(state.mayDispatch);
  const sections = (["group", "area", "line"] as const)
    .map((kind) => [kind, [...all.values()].filter((each) => each.kind === kind)] as const)
    .filter(([, members]) => members.length > 0);
  return (
    <>
      <div className="scrolls" tabIndex={0}>
        {sections.map(([kind, members]) => (
          <table key={kind} className="targets">
            <thead>
              <tr><th>{t(`target.${kind}`)}</th><th>{t("target.playing")}</th><td /></tr>
            </thead>
            <tbody>
              {members.map((each) => <Row key={each.id} target={each} chosen={chosen} />)}
            </tbody>
          </table>
        ))}
      </div>
      {mayAct && <Composer chosen={chosen} />}
    </>
  );
}
