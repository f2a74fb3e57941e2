import type { Link } from "api";
import { classes, dotted, formatMoment } from "../format";
import { Button, Empty, onFirstClick, Panel, Tag } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { Icon } from "../parts/Icon";
import { deskState, mayDispatch, site } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { closeLink } from "./actions";
import { LinkForm } from "./LinkForm";
import {
  deskLinks,
  explanationOf,
  hasFailed,
  isArrivedMessage,
  isEmergency,
  isOpen,
  keyOf,
  kindOf,
  openLinks,
  outcomeName,
  routeOf,
  unreadMessages,
} from "./links";

function iconOf(link: Link): IconName {
  if (link.kind !== "MESSAGE") return link.kind === "PATCH" ? "patch" : "link";
  if (!link.incoming) return "send";
  return link.unread ? "envelope" : "opened";
}

function Standing({ link }: { link: Link }) {
  const outOfReach = usePart(deskState, (state) => state?.unreachableZones.includes(link.zone));
  if (link.unread) {
    return <Tag look={isEmergency(link) ? "alarm" : "accent"}>{t("links.unread")}</Tag>;
  }
  if (isArrivedMessage(link)) return <Tag>{t("links.read")}</Tag>;
  if (hasFailed(link)) return <Tag icon="warning" look="caution">{outcomeName(link.outcome)}</Tag>;
  if (link.state === "ENDED") return <Tag icon="ok">{outcomeName(link.outcome)}</Tag>;
  if (outOfReach) return <Tag icon="warning" look="caution">{t("links.outOfReach")}</Tag>;
  if (link.state === "CONNECTED" && link.kind !== "MESSAGE") {
    return <Tag icon="ok" look="fine">{t("linkState.CONNECTED")}</Tag>;
  }
  const state = link.state === "CONNECTED" ? "links.sending" : `linkState.${link.state}` as const;
  return <Tag icon="waiting" look="accent">{t(state)}</Tag>;
}

/** The link of a patch or a call ends with that. */
function closingOf(link: Link): string | undefined {
  if (link.unread) return t("links.markRead");
  if (!isOpen(link)) return undefined;
  if (link.kind === "MESSAGE") return t("cancel");
  return link.kind === "VOICE" ? t("links.release") : undefined;
}

function LinkCard({ link }: { link: Link }) {
  const mayAct = useStore(mayDispatch);
  const closing = closingOf(link);
  const explanation = link.state === "ENDED" && !isArrivedMessage(link) && explanationOf(link);
  return (
    <article
      className={classes(
        "alarm-card link-card",
        link.unread && (isEmergency(link) ? "waiting" : "unread"),
      )}
    >
      <Icon name={iconOf(link)} />
      <div>
        <h3><bdi>{routeOf(link)}</bdi></h3>
        <p>
          <Standing link={link} />
          {dotted(
            kindOf(link),
            !(link.kind === "MESSAGE" && isEmergency(link)) && t(`priority.${link.priority}`),
            t(`linkMode.${link.mode}`),
            isOpen(link) && link.state === "CONNECTED" && link.poolChannel > 0 &&
              t("links.poolChannel", { number: link.poolChannel }),
            formatMoment(link.endTime ?? link.createTime),
          )}
        </p>
        {explanation && <span className="note">{explanation}</span>}
      </div>
      {mayAct && closing && (
        <Button onClick={onFirstClick(() => closeLink(link))}>{closing}</Button>
      )}
      {link.text && <blockquote dir="auto">{link.text}</blockquote>}
    </article>
  );
}

export function LinksView() {
  const current = [...useStore(openLinks), ...useStore(unreadMessages)];
  const earlier = useStore(deskLinks).filter((link) => !isOpen(link) && !link.unread);
  const pool = useStore(site)?.links;
  const mayAct = useStore(mayDispatch);
  const card = (link: Link) => <LinkCard key={keyOf(link)} link={link} />;
  const size = pool && <Tag>{t("links.pool", { count: pool.trafficChannels })}</Tag>;
  return (
    <div className="two-panels">
      <Panel title={t("links.title")} look="view links" tools={size}>
        <div className="scrolls" tabIndex={0}>
          <div className="alarm-list current">
            {current.map(card)}
            {current.length === 0 && <Empty icon="link" title={t("links.none")} />}
          </div>
          {earlier.length > 0 && <h3>{t("links.earlier")}</h3>}
          <div className="alarm-list earlier">{earlier.map(card)}</div>
        </div>
      </Panel>
      {mayAct && pool && <LinkForm />}
    </div>
  );
}
