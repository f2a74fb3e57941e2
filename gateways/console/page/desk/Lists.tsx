// The directory and the missed calls. The marked row is always the number in the dial field, so a
// list that changes under the arrow keys cannot change who is called.

import type { KeyboardEvent, ReactNode } from "react";
import { useEffect, useState } from "react";
import { dotted, formatMoment, formatNumber } from "../format";
import { call } from "../gateway";
import { useAnswer } from "../hooks";
import { attempt } from "../notices";
import { Button, Empty, IconButton, Problem, Search } from "../parts/controls";
import { channelName, desk, deskState, mayDispatch, revision } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import { dialled, placeCall } from "./actions";

const PAGE = 50;
const MAX_ROWS = 1000;

interface Entry {
  number: string;
  name: string;
  detail: string;
  extra?: ReactNode;
}

interface ListProps {
  id: string;
  label: string;
  entries: Entry[];
  total: number;
  empty: ReactNode;
  onMore: () => void;
  onDelete?: (number: string) => void;
}

function List({ id, label, entries, total, empty, onMore, onDelete }: ListProps) {
  const number = useStore(dialled);
  const index = entries.findIndex((entry) => entry.number === number);
  useEffect(() => {
    document.getElementById(`${id}-${number}`)?.scrollIntoView({ block: "nearest" });
  }, [id, number]);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.target !== event.currentTarget) return;
    if (event.key === "Enter" && index >= 0) void placeCall(number);
    if (event.key === "Delete" && index >= 0) onDelete?.(number);
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const next = entries[Math.max(0, index + (event.key === "ArrowDown" ? 1 : -1))];
    if (next) dialled.set(next.number);
    else if (total > entries.length) onMore();
  };
  return (
    <>
      <div
        id={id}
        className="entries"
        role="listbox"
        tabIndex={0}
        aria-label={label}
        aria-activedescendant={index >= 0 ? `${id}-${number}` : undefined}
        onKeyDown={onKeyDown}
      >
        {entries.map((entry) => (
          <div
            key={entry.number}
            id={`${id}-${entry.number}`}
            role="option"
            aria-selected={entry.number === number}
            onClick={() => dialled.set(entry.number)}
          >
            <span className="number">{entry.number}</span>
            <p>
              <bdi title={entry.name}>{entry.name || t("dial.unknown")}</bdi>
              <span>{entry.detail}</span>
            </p>
            {entry.extra}
          </div>
        ))}
        {entries.length === 0 && empty}
      </div>
      {total > entries.length && (
        <footer className="list-foot">
          {t("shownOf", { shown: formatNumber(entries.length), total: formatNumber(total) })}
          {entries.length < MAX_ROWS && <Button look="quiet" onClick={onMore}>{t("more")}</Button>}
        </footer>
      )}
    </>
  );
}

export function Directory() {
  const [query, setQuery] = useState("");
  const [pageSize, setPageSize] = useState(PAGE);
  const profile = usePart(deskState, (state) => state?.profile);
  const prefixes = useStore(desk)?.profiles.find(({ name }) => name === profile)?.directory ?? [];
  const { value, error, fresh } = useAnswer(
    "Console.FindSubscribers",
    { query, prefixes, pageSize },
    { version: useStore(revision) },
  );
  const entries =
    value?.subscribers.map(({ number, name, channels }) => ({
      number,
      name,
      detail: channels.map(channelName).join(", "),
    })) ?? [];
  const enterList = (event: KeyboardEvent) => {
    if (!["ArrowDown", "Enter"].includes(event.key) || !entries[0] || !fresh) return;
    event.preventDefault();
    dialled.set(entries[0].number);
    document.getElementById("directory")?.focus();
  };
  const search = (text: string) => {
    setQuery(text);
    setPageSize(PAGE);
  };
  return (
    <>
      <div onKeyDown={enterList}>
        <Search id="directory-search" value={query} onChange={search} />
      </div>
      <Problem text={error} />
      <List
        id="directory"
        label={t("directory")}
        entries={entries}
        total={value?.total ?? 0}
        empty={value && <Empty icon="search" title={t("directory.none")} />}
        onMore={() => setPageSize(Math.min(MAX_ROWS, pageSize + PAGE))}
      />
    </>
  );
}

export function MissedCalls() {
  const [shown, setShown] = useState(PAGE);
  const missed = useStore(deskState)?.missedCalls ?? [];
  const mayAct = useStore(mayDispatch);
  const remove = (subscriber: string) =>
    void attempt("failed.remove", call("CallManager.DeleteMissedCall", { subscriber }));
  const entries = missed.slice(0, shown).map(({ subscriber, channels, count, lastTime }): Entry => {
    const { number = "", name = "" } = subscriber ?? {};
    const extra = (
      <>
        {count > 1 && <span className="count" title={t("missed.count", { count })}>×{count}</span>}
        {mayAct && (
          <IconButton
            icon="close"
            label={t("missed.remove", { number })}
            onClick={(event) => { event.stopPropagation(); remove(number); }}
          />
        )}
      </>
    );
    return {
      number,
      name,
      detail: dotted(formatMoment(lastTime), channels.map(channelName).join(", ")),
      extra,
    };
  });
  return (
    <List
      id="missed"
      label={t("missed")}
      entries={entries}
      total={missed.length}
      empty={<Empty icon="ok" title={t("missed.none")} />}
      onMore={() => setShown(shown + PAGE)}
      onDelete={mayAct ? remove : undefined}
    />
  );
}
