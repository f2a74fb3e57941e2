import type { FormEvent } from "react";
import { classes } from "../format";
import { useAnswer } from "../hooks";
import { Button, Panel } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { selected } from "../preferences";
import { channelName, desk, deskState, mayDispatch, revision } from "../state";
import { usePart, useStore } from "../store";
import { t } from "../text";
import {
  addressDigits,
  channelsFor,
  dialled,
  isAddress,
  numberToCall,
  openList,
  placeCall,
  sendFixedCall,
} from "./actions";
import { awaitingFixedCall } from "./keypad";
import { Directory, MissedCalls } from "./Lists";

/**
 * Who the call key would call, and where. A name shows only once it is known to be this number's.
 */
function Addressee({ number, typed }: { number: string; typed: boolean }) {
  const { value, fresh } = useAnswer(
    "Console.FindSubscribers",
    number ? { query: number, pageSize: 1 } : undefined,
    { version: useStore(revision) },
  );
  useStore(selected);
  const [first] = (fresh && value?.subscribers) || [];
  const found = first?.number === number ? first : undefined;
  const lines = (): [string, string] => {
    if (!isAddress(number)) {
      const hint =
        typed && first?.number.startsWith(number) ? `${first.number} ${first.name}…` : "";
      return [t("dial.digits", { count: addressDigits() }), hint];
    }
    if (!fresh || !value) return ["…", ""];
    const channels = found?.channels.length ? found.channels : channelsFor(number);
    const where =
      channels.length > 0 ? channels.map(channelName).join(", ") : t("dial.allChannels");
    return [found?.name || t("dial.unknown"), t("dial.via", { channels: where })];
  };
  const [name, detail] = lines();
  return (
    <p className={classes("addressee", found && "known")} role="status">
      <bdi title={name}>{name}</bdi>
      <span title={detail}>{detail}</span>
    </p>
  );
}

function Dial() {
  const typed = useStore(dialled);
  const current = useStore(deskState)?.currentSubscriber?.number ?? "";
  const mayCall = useStore(mayDispatch);
  const number = typed || current;
  const submit = (event: FormEvent) => {
    event.preventDefault();
    void placeCall(numberToCall());
  };
  return (
    <form className="dial" onSubmit={submit}>
      <div className="dial-field">
        <input
          id="dial"
          inputMode="numeric"
          autoComplete="off"
          aria-label={t("number")}
          placeholder={isAddress(current) ? current : "·".repeat(addressDigits())}
          value={typed}
          onChange={(event) => dialled.set(event.target.value.replace(/\D/g, "").slice(0, 12))}
        />
        <kbd>A</kbd>
      </div>
      <button className="button primary large" disabled={!mayCall || !isAddress(number)}>
        <Icon name="call" />{t("dial.call")}<kbd>D</kbd>
      </button>
      <Addressee number={number} typed={typed !== ""} />
    </form>
  );
}

function FixedCalls() {
  const fixedCalls = useStore(desk)?.fixedCalls ?? [];
  const awaiting = useStore(awaitingFixedCall);
  if (!useStore(mayDispatch) || fixedCalls.length === 0) return null;
  return (
    <Panel
      title={t(awaiting ? "fixed.pressDigit" : "fixed")}
      look={classes("fixed-calls", awaiting && "awaiting")}
    >
      <div>
        {fixedCalls.map((fixed, index) => (
          <Button
            key={fixed.name}
            title={`${fixed.name}: ${fixed.code} → ${fixed.channels.map(channelName).join(", ")}`}
            onClick={() => sendFixedCall(fixed)}
          >
            <span>{fixed.name}</span>
            {index < 10 && <kbd>*{(index + 1) % 10}</kbd>}
          </Button>
        ))}
      </div>
    </Panel>
  );
}

export function Dialler() {
  const list = useStore(openList);
  const missed = usePart(deskState, (state) => state?.missedCalls.length ?? 0);
  return (
    <div className="dialler">
      <Panel title={t("dial")} look="phone-book">
        <Dial />
        <div className="tabs">
          <button
            type="button"
            aria-pressed={list === "directory"}
            onClick={() => openList.set("directory")}
          >
            {t("directory")}
            <kbd>B</kbd>
          </button>
          <button
            type="button"
            aria-pressed={list === "missed"}
            onClick={() => openList.set("missed")}
          >
            {t("missed.tab")}{missed > 0 ? <span className="count">{missed}</span> : <kbd>C</kbd>}
          </button>
        </div>
        {list === "directory" ? <Directory /> : <MissedCalls />}
      </Panel>
      <FixedCalls />
    </div>
  );
}
