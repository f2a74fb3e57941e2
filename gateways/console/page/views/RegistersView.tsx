// The registers of the old boxes. A write counts only if the register is still as it was shown.

import type { Register } from "api";
import type { FormEvent } from "react";
import { useState } from "react";
import { call, CallError, Code } from "../gateway";
import { useAnswer, useBusy } from "../hooks";
import { causeOf, notify } from "../notices";
import {
  Button,
  Empty,
  Field,
  IconButton,
  Panel,
  Problem,
  Search,
  Segments,
  Tag,
} from "../parts/controls";
import { revision, site } from "../state";
import { useStore } from "../store";
import { t } from "../text";

function Effect({ register: { state, settings } }: { register: Register }) {
  if (state === "MAPPED") return <>{settings}</>;
  if (state === "INEXPRESSIBLE") {
    return <Tag icon="warning" look="caution">{t("register.INEXPRESSIBLE")}</Tag>;
  }
  return <>{t(state === "NO_EFFECT" ? "register.NO_EFFECT" : "register.UNDEFINED")}</>;
}

function Form({ box, opened, onClose }: { box: string; opened: Register; onClose: () => void }) {
  const [shown, setShown] = useState(opened);
  const [value, setValue] = useState(opened.value);
  const [changes, setChanges] = useState<string[]>([]);
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const { address, etag } = shown;
  const explainConflict = async () => {
    const now = await call("ConfigStore.GetRegister", { box, address });
    setShown(now);
    return t("subscriber.conflict", { now: now.value });
  };
  const save = (event: FormEvent) => {
    event.preventDefault();
    setError(undefined);
    setChanges([]);
    run(async () => {
      try {
        const done = await call("ConfigStore.SetRegisters", {
          box,
          registers: [{ ...shown, value, etag }],
        });
        setShown(done.registers[0] ?? shown);
        setValue(done.registers[0]?.value ?? value);
        setChanges(done.changes);
        notify(t(done.changes.length > 0 ? "register.saved" : "register.stored", { address }));
      } catch (cause) {
        setError(
          cause instanceof CallError && cause.code === Code.aborted
            ? await explainConflict().catch(causeOf)
            : causeOf(cause),
        );
      }
    });
  };
  return (
    <form className="side-form" onSubmit={save}>
      <h3>{t("register")} {address}</h3>
      <p className="note">{shown.meaning}</p>
      <Problem text={error} />
      <Field label={t("register.value")}>
        <input
          name="value"
          className="code"
          autoFocus
          autoComplete="off"
          spellCheck={false}
          maxLength={100}
          value={value}
          onChange={(event) => setValue(event.target.value)}
        />
      </Field>
      {shown.notes.map((note) => <p key={note} className="note">{note}</p>)}
      <footer>
        <button className="button primary" disabled={busy}>{t("save")}</button>
        <Button onClick={onClose}>{t("register.close")}</Button>
      </footer>
      {changes.map((change) => <p key={change} className="note code">{change}</p>)}
    </form>
  );
}

export function RegistersView() {
  const boxes = useStore(site)?.boxes.map(({ id }) => id) ?? [];
  const [chosen, setChosen] = useState("");
  const [query, setQuery] = useState("");
  const [opened, setOpened] = useState<{ box: string; register: Register }>();
  const box = boxes.includes(chosen) ? chosen : boxes[0] ?? "";
  const { value, error, fresh } = useAnswer(
    "ConfigStore.ListRegisters",
    { box },
    { version: useStore(revision) },
  );
  // Most of a D.H.R.'s 500 are empty, and only a search shows those.
  const wanted = query.trim().toLowerCase();
  const rows = (fresh ? value?.registers ?? [] : []).filter((each) =>
    wanted
      ? each.address.startsWith(wanted) ||
        `${each.value} ${each.meaning} ${each.settings}`.toLowerCase().includes(wanted)
      : each.value || each.notes.length > 0,
  );
  const edited = opened?.box === box ? opened.register : undefined;
  const tools = (
    <>
      {boxes.length > 1 && (
        <Segments
          label={t("view.registers")}
          value={box}
          onChange={setChosen}
          options={boxes.map((id) => [id, id])}
        />
      )}
      <Search id="register-search" value={query} onChange={setQuery} />
    </>
  );
  return (
    <Panel title={t("view.registers")} look="view registers" tools={tools}>
      <Problem text={error} />
      <div className="split">
        <div className="scrolls" tabIndex={0}>
          <table>
            <thead>
              <tr>
                {(["register", "register.value", "register.meaning", "register.settings"] as const)
                  .map((key) => <th key={key}>{t(key)}</th>)}
                <td />
              </tr>
            </thead>
            <tbody>
              {rows.map((register) => (
                <tr
                  key={register.address}
                  className={register.address === edited?.address ? "current" : undefined}
                >
                  <th scope="row" className="number">{register.address}</th>
                  <td className="code"><bdi>{register.value}</bdi></td>
                  <td className="name" title={register.meaning}>{register.meaning}</td>
                  <td className="name soft" title={register.settings}>
                    <Effect register={register} />
                  </td>
                  <td className="tools">
                    <IconButton
                      icon="edit"
                      label={t("subscriber.edit", { number: register.address })}
                      onClick={() => setOpened({ box, register })}
                    />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {fresh && rows.length === 0 && <Empty icon="search" title={t("register.none")} />}
        </div>
        {edited && (
          <Form
            key={`${box} ${edited.address}`}
            box={box}
            opened={edited}
            onClose={() => setOpened(undefined)}
          />
        )}
      </div>
    </Panel>
  );
}
