// Lines, areas and groups, and the names of what plays on them.

import type { Channel } from "api";
import { channelsById, site } from "../state";
import { derived } from "../store";
import { t } from "../text";

type Named = Pick<Channel, "id" | "name">;

export interface Target {
  id: string;
  name: string;
  kind: "group" | "area" | "line";
  /** Its channels, with those that are joined to them. */
  lines: string[];
}

/** Groups, areas, and then loudspeaker lines and the radio channels of areas. */
export const targets = derived([site], (): ReadonlyMap<string, Target> => {
  const { channels = [], areas = [], areaGroups = [] } = site.get() ?? {};
  const jointOf = ({ id, zone, loudspeaker }: Channel) =>
    loudspeaker?.joined ? `${zone} ${loudspeaker.joined}` : id;
  const joints = new Map(channels.map((channel) => [channel.id, jointOf(channel)]));
  const target = (kind: Target["kind"], { id, name }: Named, named: string[]): Target => {
    const wanted = new Set(named.map((line) => joints.get(line)));
    const lines = [...joints].filter(([, joint]) => wanted.has(joint)).map(([line]) => line);
    return { id, name: name || id, kind, lines };
  };
  const linesOfAreas = (ids: string[]) =>
    areas.filter(({ id }) => ids.includes(id)).flatMap(({ lines }) => lines);
  const inAreas = new Set(areas.flatMap(({ lines }) => lines));
  const all = [
    ...areaGroups.map((group) => target("group", group, linesOfAreas(group.areas))),
    ...areas.map((area) => target("area", area, area.lines)),
    ...channels
      .filter(({ id, loudspeaker }) => loudspeaker || inAreas.has(id))
      .map((channel) => target("line", channel, [channel.id])),
  ];
  return new Map(all.map((each) => [each.id, each]));
});

export function linesOf(ids: string[]): string[] {
  return [...new Set(ids.flatMap((id) => targets.get().get(id)?.lines ?? []))];
}

export function targetNames(ids: string[]): string {
  const nameOf = (id: string) => (targets.get().get(id) ?? channelsById.get().get(id))?.name || id;
  return ids.map(nameOf).join(", ");
}

export function messageName(id: string): string {
  const message = site.get()?.messages.find((each) => each.id === id);
  if (!message || message.name) return message?.name ?? id;
  return message.signal === "SIGNAL_UNSPECIFIED" ? id : t(`signal.${message.signal}`);
}
