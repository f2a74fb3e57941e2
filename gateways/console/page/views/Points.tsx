// The site's inputs and outputs.

import type { Point, PointState } from "api";
import { call } from "../gateway";
import { useAnswer } from "../hooks";
import { attempt } from "../notices";
import { Button, Problem, Tag } from "../parts/controls";
import { mayDispatch, site } from "../state";
import { useStore } from "../store";
import { t } from "../text";

function Row({ state, settings }: { state: PointState; settings?: Point }) {
  const { point, on, fault } = state;
  const settable =
    useStore(mayDispatch) && settings && (settings.output || !(settings.modbus || settings.gpio));
  const set = () => attempt("failed.change", call("CallManager.SetPoint", { point, on: !on }));
  return (
    <tr data-point={point}>
      <th scope="row">
        {settings?.name || point}
        <span className="note">{t(settings?.output ? "point.output" : "point.input")}</span>
        {fault && <span className="note bad">{fault}</span>}
      </th>
      <td className="tools">
        <Tag icon={fault ? "warning" : undefined} look={fault ? "caution" : on ? "accent" : ""}>
          {t(on ? "reason.ON" : "reason.OFF")}
        </Tag>
      </td>
      <td className="tools">
        {settable && <Button onClick={set}>{t(on ? "point.switchOff" : "point.switchOn")}</Button>}
      </td>
    </tr>
  );
}

export function Points() {
  const settings = new Map(useStore(site)?.points.map((point) => [point.id, point]));
  const { value, error } = useAnswer("CallManager.ListPoints", { pageSize: 1000 }, { every: 1000 });
  return (
    <>
      <Problem text={error} />
      <table className="points">
        <tbody>
          {value?.points.map((state) => (
            <Row key={state.point} state={state} settings={settings.get(state.point)} />
          ))}
        </tbody>
      </table>
    </>
  );
}
