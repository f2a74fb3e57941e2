import { formatTime } from "../format";
import { useNow } from "../hooks";
import { Choice } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { allowedDesks, chosenDesk, connection, desk, site } from "../state";
import type { Store } from "../store";
import { useStore } from "../store";
import { t } from "../text";
import { KeysMenu, UserMenu } from "./Menus";
import type { View } from "./views";

function Count({ of }: { of: Store<number> }) {
  const count = useStore(of);
  return count > 0 ? <span className="count">{count}</span> : null;
}

function Clock() {
  return <time className="clock">{formatTime(useNow())}</time>;
}

function DeskChoice() {
  const desks = useStore(allowedDesks);
  const current = useStore(desk);
  if (!current) return null;
  if (desks.length === 1) {
    return <strong className="desk-name">{current.name || current.id}</strong>;
  }
  return (
    <Choice
      id="desk-choice"
      label={t("desk")}
      value={current.id}
      onChange={chosenDesk.set}
      options={desks.map(({ id, name }) => [id, name || id])}
    />
  );
}

export function TopBar({ views, shown }: { views: View[]; shown?: View }) {
  const up = useStore(connection) === "up";
  const link = t(up ? "link.up" : "link.down");
  return (
    <header className="top-bar">
      <div className="brand">
        <img src="/icon.svg" alt="" />
        <div>
          <h1>Pentone</h1>
          <p>{useStore(site)?.name}</p>
        </div>
      </div>
      <nav>
        {views.map((view) => (
          <a key={view.id} href={`#${view.id}`} aria-current={view === shown ? "page" : undefined}>
            {t(view.title)}
            {view.count && <Count of={view.count} />}
          </a>
        ))}
      </nav>
      <span
        className={up ? "link-state good" : "link-state bad"}
        title={link}
        role="img"
        aria-label={link}
      >
        <Icon name={up ? "ok" : "noLink"} />
      </span>
      <Clock />
      <DeskChoice />
      <KeysMenu />
      <UserMenu />
    </header>
  );
}
