import type { Announcement, Scenario } from "api";
import { useState } from "react";
import { classes, dotted } from "../format";
import { useBusy, useNow } from "../hooks";
import { Button, Empty, Question, Segments, Tag } from "../parts/controls";
import { mayDispatch, site } from "../state";
import { useStore } from "../store";
import { t } from "../text";
import { announcements, isEarnest, kindOf, start, timingOf } from "./announcements";
import { Timeline } from "./Timeline";

const SPEEDS = [2, 3, 4];

function Status({ run }: { run: Announcement }) {
  return (
    <Tag icon="announce" look={isEarnest(run) ? "alarm" : "caution"}>
      {dotted(kindOf(run), timingOf(run, useNow()))}
    </Tag>
  );
}

function Starting({ id, name }: { id: string; name: string }) {
  const [asking, setAsking] = useState<"start" | "rehearse">();
  const [speed, setSpeed] = useState(4);
  const [busy, run] = useBusy();
  if (!asking) {
    return (
      <>
        <Button disabled={busy} onClick={() => setAsking("rehearse")}>
          {t("scenario.rehearse")}
        </Button>
        <Button icon="play" disabled={busy} onClick={() => setAsking("start")}>
          {t("scenario.start")}
        </Button>
      </>
    );
  }
  const begin = () => {
    setAsking(undefined);
    run(() => start({ kind: "SCENARIO", scenario: id, rehearsal: asking === "start" ? 0 : speed }));
  };
  return (
    <div className="asking">
      {asking === "rehearse" && (
        <Segments
          label={t("scenario.speed")}
          value={speed}
          onChange={setSpeed}
          options={SPEEDS.map((each) => [each, `×${each}`])}
        />
      )}
      <Question
        text={t(`scenario.${asking}.question`, { name })}
        action={t(`scenario.${asking}`)}
        onYes={begin}
        onNo={() => setAsking(undefined)}
      />
    </div>
  );
}

function ScenarioCard({ scenario }: { scenario: Scenario }) {
  const mayAct = useStore(mayDispatch);
  const runs = useStore(announcements).filter(
    (each) => each.scenario === scenario.id && each.state === "PLAYING",
  );
  // As on the lines: the earliest start sets the clock, and a rehearsal gives way.
  const earnest = runs.find(isEarnest);
  const run = earnest ?? runs[0];
  const name = scenario.name || scenario.id;
  return (
    <article className={classes("scenario", run && "under-way")} data-scenario={scenario.id}>
      <header>
        <h3><bdi>{name}</bdi></h3>
        {run && <Status run={run} />}
        {mayAct && !earnest && <Starting id={scenario.id} name={name} />}
      </header>
      <Timeline scenario={scenario} run={run} />
    </article>
  );
}

export function Scenarios() {
  const scenarios = useStore(site)?.scenarios ?? [];
  if (scenarios.length === 0) return <Empty icon="announce" title={t("scenarios.none")} />;
  return (
    <div className="scrolls scenarios" tabIndex={0}>
      {scenarios.map((each) => <ScenarioCard key={each.id} scenario={each} />)}
    </div>
  );
}
