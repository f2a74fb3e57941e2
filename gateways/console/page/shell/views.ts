import type { ComponentType } from "react";
import { openAlarms } from "../alarms/alarms";
import { AlarmsView } from "../alarms/AlarmsView";
import { announcements } from "../announcements/announcements";
import { AnnouncementsView } from "../announcements/AnnouncementsView";
import { DeskView } from "../desk/DeskView";
import { unreadMessages } from "../links/links";
import { LinksView } from "../links/LinksView";
import { PhoneView } from "../phone/PhoneView";
import {
  deskState,
  hasAlarms,
  hasAnnouncements,
  hasLines,
  hasLinks,
  isAdmin,
  site,
} from "../state";
import type { Store } from "../store";
import { derived } from "../store";
import type { TextKey } from "../text";
import { faultCount, HealthView } from "../views/HealthView";
import { HistoryView } from "../views/HistoryView";
import { RegistersView } from "../views/RegistersView";
import { SiteView } from "../views/SiteView";
import { SubscribersView } from "../views/SubscribersView";
import { TrafficView } from "../views/TrafficView";

/** A tab. The calls, the talk key and the banners stay in sight beside every one. */
export interface View {
  id: string;
  title: TextKey;
  Content: ComponentType;
  /** The tab is there only while this is true. */
  when?: Store<boolean>;
  /** Shown on the tab, unless it is 0. */
  count?: Store<number>;
}

const VIEWS: View[] = [
  {
    id: "desk",
    title: "view.desk",
    Content: DeskView,
    count: derived([deskState], () => deskState.get()?.missedCalls.length ?? 0),
  },
  { id: "phone", title: "phone", Content: PhoneView, when: hasLines },
  {
    id: "alarms",
    title: "alarms",
    Content: AlarmsView,
    when: hasAlarms,
    count: derived([openAlarms], () => openAlarms.get().length),
  },
  {
    id: "announcements",
    title: "announcements",
    Content: AnnouncementsView,
    when: hasAnnouncements,
    count: derived([announcements], () => announcements.get().length),
  },
  {
    id: "links",
    title: "links",
    Content: LinksView,
    when: hasLinks,
    count: derived([unreadMessages], () => unreadMessages.get().length),
  },
  { id: "history", title: "view.history", Content: HistoryView },
  { id: "traffic", title: "view.traffic", Content: TrafficView },
  { id: "health", title: "view.health", Content: HealthView, count: faultCount },
  { id: "subscribers", title: "view.subscribers", Content: SubscribersView, when: isAdmin },
  {
    id: "registers",
    title: "view.registers",
    Content: RegistersView,
    when: derived([isAdmin, site], () => isAdmin.get() && Boolean(site.get()?.boxes.length)),
  },
  { id: "site", title: "view.site", Content: SiteView, when: isAdmin },
];

export const shownViews = derived(
  VIEWS.flatMap(({ when }) => when ?? []),
  () => VIEWS.filter(({ when }) => when?.get() ?? true),
);
