import type { Subscriber } from "api";
import type { FormEvent } from "react";
import { useState } from "react";
import { addressDigits } from "../desk/actions";
import { formatNumber } from "../format";
import { call, CallError, Code } from "../gateway";
import { useAnswer, useBusy } from "../hooks";
import { attempt, causeOf, notify } from "../notices";
import {
  Button,
  CarefulButton,
  Empty,
  Field,
  IconButton,
  Panel,
  Problem,
  Search,
} from "../parts/controls";
import { channelName, isBaseStation, revision, site } from "../state";
import { remembered, useStore } from "../store";
import { t } from "../text";

const PAGE = 100;
const BLANK: Subscriber = { number: "", name: "", channels: [], mdcUnit: "", etag: "" };

/** The open form, kept through reloads. `before` has no etag while the subscriber is new. */
const draft = remembered<{ before?: Subscriber; edited?: Subscriber }>("subscriber", {});

function isChanged(): boolean {
  return JSON.stringify(draft.get().before) !== JSON.stringify(draft.get().edited);
}

async function open(number?: string): Promise<void> {
  if (isChanged()) return notify(t("subscriber.unsaved"), "", true);
  const subscriber = number === undefined
    ? BLANK
    : await attempt("failed.read", call("ConfigStore.GetSubscriber", { number }));
  if (subscriber && !isChanged()) draft.set({ before: subscriber, edited: subscriber });
}

/** Takes in somebody else's change, and says what it was. The form keeps what was typed. */
async function explainConflict(edited: Subscriber): Promise<string> {
  const stored = await call("ConfigStore.GetSubscriber", { number: edited.number });
  draft.set({ before: stored, edited: { ...edited, etag: stored.etag } });
  return t("subscriber.conflict", {
    now: [
      stored.name,
      ...stored.channels.map(channelName),
      stored.mdcUnit,
    ].filter(Boolean).join(", "),
  });
}

function Form({ edited }: { edited: Subscriber }) {
  const channels = useStore(site)?.channels.filter(isBaseStation) ?? [];
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const isNew = edited.etag === "";
  const change = (part: Partial<Subscriber>) =>
    draft.set({ ...draft.get(), edited: { ...edited, ...part } });
  const toggle = (id: string) =>
    change({
      channels: edited.channels.includes(id)
        ? edited.channels.filter((each) => each !== id)
        : [...edited.channels, id],
    });
  const finish = (done: string, work: () => Promise<unknown>) =>
    run(async () => {
      try {
        await work();
        draft.set({});
        notify(done);
      } catch (cause) {
        setError(
          cause instanceof CallError && cause.code === Code.aborted
            ? await explainConflict(edited).catch(causeOf)
            : causeOf(cause),
        );
      }
    });
  const save = (event: FormEvent) => {
    event.preventDefault();
    finish(t("subscriber.saved", { number: edited.number }), () =>
      isNew
        ? call("ConfigStore.CreateSubscriber", { subscriber: edited })
        : call("ConfigStore.UpdateSubscriber", {
          subscriber: edited,
          updateMask: "name,channels,mdcUnit",
        }),
    );
  };
  const remove = () =>
    finish(
      t("subscriber.removed", { number: edited.number }),
      () => call("ConfigStore.DeleteSubscriber", { number: edited.number, etag: edited.etag }),
    );
  return (
    <form className="side-form" onSubmit={save}>
      <h3>{isNew ? t("subscriber.new") : `${t("subscriber")} ${edited.number}`}</h3>
      <Problem text={error} />
      <div className="pair">
        <Field label={t("number")}>
          <input
            name="number"
            inputMode="numeric"
            autoFocus={isNew}
            disabled={!isNew}
            placeholder={"0".repeat(addressDigits())}
            value={edited.number}
            onChange={(event) => change({ number: event.target.value.trim() })}
          />
        </Field>
        <Field label={t("subscriber.mdc")}>
          <input
            name="mdc"
            value={edited.mdcUnit}
            onChange={(event) => change({ mdcUnit: event.target.value.trim() })}
          />
        </Field>
      </div>
      <Field label={t("name")}>
        <input
          name="name"
          autoFocus={!isNew}
          value={edited.name}
          onChange={(event) => change({ name: event.target.value })}
        />
      </Field>
      <fieldset>
        <legend>{t("channels")}</legend>
        <div>
          {channels.map(({ id, name }) => (
            <Button
              key={id}
              look="chip"
              icon={edited.channels.includes(id) ? "checked" : "unchecked"}
              aria-pressed={edited.channels.includes(id)}
              onClick={() => toggle(id)}
            >
              {name || id}
            </Button>
          ))}
        </div>
        <p className="note">{t("subscriber.channels.hint")}</p>
      </fieldset>
      <footer>
        <button className="button primary" disabled={busy}>{t("save")}</button>
        <Button onClick={() => draft.set({})}>{t("cancel")}</Button>
        {!isNew && (
          <CarefulButton
            look="quiet"
            icon="remove"
            question={t("subscriber.question", { number: edited.number })}
            onConfirm={remove}
          >
            {t("remove")}
          </CarefulButton>
        )}
      </footer>
    </form>
  );
}

export function SubscribersView() {
  const [{ query, offset }, setPlace] = useState({ query: "", offset: 0 });
  const { edited } = useStore(draft);
  const { value, error } = useAnswer(
    "Console.FindSubscribers",
    { query, offset, pageSize: PAGE },
    { version: useStore(revision) },
  );
  const total = value?.total ?? 0;
  const shown =
    `${formatNumber(Math.min(total, offset + 1))}–${formatNumber(Math.min(total, offset + PAGE))}`;
  const tools = (
    <>
      <span className="soft">{t("shownOf", { shown, total: formatNumber(total) })}</span>
      <IconButton
        icon="back"
        label={t("page.previous")}
        disabled={offset === 0}
        onClick={() => setPlace({ query, offset: offset - PAGE })}
      />
      <IconButton
        icon="forward"
        label={t("page.next")}
        disabled={offset + PAGE >= total}
        onClick={() => setPlace({ query, offset: offset + PAGE })}
      />
      <Search
        id="subscriber-search"
        value={query}
        onChange={(text) => setPlace({ query: text, offset: 0 })}
      />
      <Button id="add-subscriber" look="primary" icon="plus" onClick={() => open()}>
        {t("add")}
      </Button>
    </>
  );
  return (
    <Panel title={t("view.subscribers")} look="view subscribers" tools={tools}>
      <Problem text={error} />
      <div className="split">
        <div key={offset} className="scrolls" tabIndex={0}>
          <table>
            <thead>
              <tr>
                {(["number", "name", "channels", "subscriber.mdc"] as const).map((key) => (
                  <th key={key}>{t(key)}</th>
                ))}
                <td />
              </tr>
            </thead>
            <tbody>
              {value?.subscribers.map(({ number, name, channels, mdcUnit }) => (
                <tr key={number} className={number === edited?.number ? "current" : undefined}>
                  <th scope="row" className="number">{number}</th>
                  <td className="name"><bdi>{name}</bdi></td>
                  <td className="name soft">{channels.map(channelName).join(", ")}</td>
                  <td className="soft">{mdcUnit}</td>
                  <td className="tools">
                    <IconButton
                      icon="edit"
                      label={t("subscriber.edit", { number })}
                      onClick={() => open(number)}
                    />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {value?.total === 0 && <Empty icon="search" title={t("directory.none")} />}
        </div>
        {edited && <Form key={edited.etag && edited.number} edited={edited} />}
      </div>
    </Panel>
  );
}
