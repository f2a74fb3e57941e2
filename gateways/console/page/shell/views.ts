import type { ComponentType } from "react";
import { DeskView } from "../desk/DeskView";
import { deskState } from "../state";
import type { Store } from "../store";
import { derived } from "../store";
import type { TextKey } from "../text";
import { faultCount, HealthView } from "../views/HealthView";
import { HistoryView } from "../views/HistoryView";
import { SiteView } from "../views/SiteView";
import { SubscribersView } from "../views/SubscribersView";
import { TrafficView } from "../views/TrafficView";

/** A tab. The calls, the talk key and the emergency banner stay in sight beside every one. */
export interface View {
  id: string;
  title: TextKey;
  Content: ComponentType;
  adminsOnly?: boolean;
  /** Shown on the tab, unless it is 0. */
  count?: Store<number>;
}

export const VIEWS: View[] = [
  {
    id: "desk",
    title: "view.desk",
    Content: DeskView,
    count: derived([deskState], () => deskState.get()?.missedCalls.length ?? 0),
  },
  { id: "history", title: "view.history", Content: HistoryView },
  { id: "traffic", title: "view.traffic", Content: TrafficView },
  { id: "health", title: "view.health", Content: HealthView, count: faultCount },
  { id: "subscribers", title: "view.subscribers", Content: SubscribersView, adminsOnly: true },
  { id: "site", title: "view.site", Content: SiteView, adminsOnly: true },
];
