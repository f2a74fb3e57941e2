// Unread messages from other zones, above every view.

import type { Link } from "api";
import { classes, dotted, formatMoment } from "../format";
import { useArmed } from "../hooks";
import { Button, onFirstClick } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { currentView } from "../shell/navigation";
import { mayDispatch } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import { closeLink } from "./actions";
import { isEmergency, kindOf, routeOf, unreadMessages } from "./links";

function Unread({ message, more }: { message: Link; more: number }) {
  const mayAct = useStore(mayDispatch);
  const armed = useArmed();
  const emergency = isEmergency(message);
  return (
    <div className={classes("message-banner", emergency ? "alarm-banner" : "ordinary")}>
      <Icon name={emergency ? "emergency" : "envelope"} />
      <div role="alert">
        <header>
          <strong>{kindOf(message)}</strong>
          {dotted(
            routeOf(message),
            !emergency && message.priority !== "PRIORITY_NORMAL" &&
              t(`priority.${message.priority}`),
            formatMoment(message.createTime),
          )}
        </header>
        <blockquote dir="auto" tabIndex={0}>{message.text}</blockquote>
      </div>
      {more > 0 && <a className="more" href="#links">{t("emergency.more", { count: more })}</a>}
      {mayAct && (
        <Button
          look={emergency ? "large" : "primary"}
          disabled={!armed}
          onClick={onFirstClick(() => closeLink(message))}
        >
          {t("links.markRead")}
        </Button>
      )}
    </div>
  );
}

/** The most pressing one. The view of links lists them all, so there only an emergency shows. */
export function MessageBanner() {
  const [first, ...rest] = useStore(unreadMessages);
  const listed = useStore(currentView) === "links";
  if (!first || (listed && !isEmergency(first))) return null;
  return <Unread key={first.id} message={first} more={rest.length} />;
}
