import type { ReactNode } from "react";
import { Component } from "react";
import { AlarmBanner } from "../alarms/AlarmBanner";
import { AnnouncementBanners } from "../announcements/AnnouncementBanners";
import { Calls } from "../desk/Calls";
import { TalkKey } from "../desk/TalkKey";
import { classes } from "../format";
import { MessageBanner } from "../links/MessageBanner";
import { causeOf, dismiss, notices } from "../notices";
import { Empty, IconButton } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { connection, user } from "../state";
import { useStore } from "../store";
import { language, t } from "../text";
import { EmergencyBanner, Warnings } from "./Banners";
import { currentView } from "./navigation";
import { SignIn } from "./SignIn";
import { TopBar } from "./TopBar";
import { shownViews } from "./views";

/** A view that fails must not take the calls and the banners with it. */
class Contained extends Component<{ children: ReactNode }, { cause?: string }> {
  override state: { cause?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { cause: causeOf(error) };
  }

  override render() {
    const { cause } = this.state;
    return cause === undefined ? this.props.children : (
      <Empty icon="warning" title={t("view.broken")} detail={cause} />
    );
  }
}

function Notices() {
  return (
    <div className="notices" role="status">
      {useStore(notices).map(({ id, failed, title, detail }) => (
        <div key={id} className={classes("notice", failed && "failed")}>
          <Icon name={failed ? "warning" : "ok"} />
          <p><strong>{title}</strong>{detail}</p>
          <IconButton icon="close" label={t("close")} onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}

function Console() {
  const views = useStore(shownViews);
  const wanted = useStore(currentView);
  const view = views.find(({ id }) => id === wanted) ?? views[0];
  const up = useStore(connection) === "up";
  return (
    <div className={classes("console", !up && "stale")}>
      <TopBar views={views} shown={view} />
      <EmergencyBanner />
      <AlarmBanner />
      <MessageBanner />
      <AnnouncementBanners />
      <Warnings />
      <main className={`workspace at-${view?.id}`}>
        <aside className="call-column">
          <Calls />
          <TalkKey />
        </aside>
        {view && <Contained key={view.id}><view.Content /></Contained>}
      </main>
      <Notices />
    </div>
  );
}

export function App() {
  const chosen = useStore(language);
  const state = useStore(connection);
  const person = useStore(user);
  if (person) return <Console key={chosen} />;
  if (state === "signedOut" || state === "ended") return <SignIn ended={state === "ended"} />;
  return (
    <main className="gate">
      <Empty icon="waiting" title={t(state === "down" ? "link.none" : "link.connecting")} />
    </main>
  );
}
