// Paging the chosen targets, or starting a message on them.

import type { Site } from "api";
import { useState } from "react";
import { talk } from "../desk/talk";
import { faceOf, talkHandlers } from "../desk/TalkKey";
import { useBusy } from "../hooks";
import { Button, CarefulButton, Choice, onFirstClick } from "../parts/controls";
import { Icon } from "../parts/Icon";
import { site } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import { start } from "./announcements";
import { linesOf, messageName, targetNames } from "./targets";

const KINDS = ["BELL", "TEST", "FIRE", "CIVIL_DEFENCE"] as const;
type Kind = typeof KINDS[number];

const isBell = (id: string) => /^bell-[1-4]$/.test(id);

/** Nothing is preset where the wrong message would do harm, unless the site names only one. */
function presetFor(kind: Kind, { scenarios, announcements }: Site): string {
  if (kind !== "FIRE") return { BELL: "bell-1", TEST: "test", CIVIL_DEFENCE: "" }[kind];
  const steps = scenarios.flatMap(({ parts }) => parts.flatMap((part) => part.steps));
  const [only = "", other] = new Set(
    [...steps, ...(announcements?.inputs ?? [])].flatMap(({ message }) => message || []),
  );
  return other ? "" : only;
}

function PageKey({ chosen }: { chosen: string[] }) {
  const lines = linesOf(chosen);
  const held = useStore(talk);
  const [look, title] = held?.channels.every((id) => lines.includes(id))
    ? faceOf(held)
    : ["ready", t("page.hold")];
  return (
    <button
      id="page"
      type="button"
      className={`talk-key page-key ${look}`}
      disabled={lines.length === 0}
      {...talkHandlers(() => lines)}
    >
      <Icon name={look === "on-air" ? "transmitting" : "announce"} />
      <strong>{title}</strong>
    </button>
  );
}

export function Composer({ chosen }: { chosen: string[] }) {
  const settings = useStore(site);
  const [kind, setKind] = useState<Kind>("BELL");
  const [picks, setPicks] = useState<Partial<Record<Kind, string>>>({});
  const [busy, run] = useBusy();
  if (!settings) return null;
  const offered = settings.messages
    .filter(({ id }) => isBell(id) === (kind === "BELL"))
    .map(({ id }) => [id, messageName(id)] as const);
  const wanted = picks[kind] ?? presetFor(kind, settings);
  const message = offered.some(([id]) => id === wanted) ? wanted : "";
  const where = targetNames(chosen);
  const begin = () => run(() => start({ kind, message, targets: chosen }));
  const button = { id: "announce", icon: "play", disabled: busy || !message || !where } as const;
  return (
    <footer className="composer">
      <p className={where ? undefined : "soft"} title={where}>
        {where ? t("composer.to", { targets: where }) : t("composer.choose")}
      </p>
      <PageKey chosen={chosen} />
      <div className="recorded">
        <Choice
          id="announcement-kind"
          label={t("composer.kind")}
          value={kind}
          onChange={setKind}
          options={KINDS.map((each) => [each, t(`reason.${each}`)])}
        />
        <Choice
          id="announcement-message"
          label={t("message")}
          value={message}
          onChange={(id) => setPicks({ ...picks, [kind]: id })}
          options={message ? offered : [["", t("composer.message")], ...offered]}
        />
        {kind === "BELL" || kind === "TEST" ? (
          <Button {...button} onClick={onFirstClick(begin)}>{t("announcement.start")}</Button>
        ) : (
          // A question that is open goes when what it asks about changes.
          <CarefulButton
            key={[kind, message, ...chosen].join(" ")}
            {...button}
            question={t("composer.question", { message: messageName(message) })}
            onConfirm={begin}
          >
            {t("announcement.start")}
          </CarefulButton>
        )}
      </div>
    </footer>
  );
}
