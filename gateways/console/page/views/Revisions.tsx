import type { SiteCheck } from "api";
import { useState } from "react";
import { dotted, formatMoment, formatNumber } from "../format";
import { call } from "../gateway";
import { useAnswer } from "../hooks";
import { attempt, notify } from "../notices";
import { Button, CarefulButton, Problem, Tag } from "../parts/controls";
import { revision } from "../state";
import { useStore } from "../store";
import { t } from "../text";

const LOOKS: Record<string, string> = { "+": "added", "-": "removed", "~": "changed" };

export function Changes({ check: { changes, totalChanges } }: { check: SiteCheck }) {
  if (totalChanges === 0) return <p className="soft">{t("site.same")}</p>;
  return (
    <ul className="changes">
      {changes.map((change, index) => (
        <li key={index} className={LOOKS[change.charAt(0)]}>{change}</li>
      ))}
      {totalChanges > changes.length && (
        <li>
          {t("shownOf", { shown: formatNumber(changes.length), total: formatNumber(totalChanges) })}
        </li>
      )}
    </ul>
  );
}

function Comparison({ number }: { number: string }) {
  const { value, error } = useAnswer(
    "Console.CompareRevision",
    { revision: number },
    { version: useStore(revision)?.etag },
  );
  const rollBack = async () => {
    const made = await attempt(
      "failed.change",
      call("ConfigStore.RollbackSite", { revision: number, etag: value?.etag }),
    );
    if (made) notify(t("site.applied", { number: made.number }));
  };
  if (!value) return error ? <Problem text={error} /> : <p className="soft">…</p>;
  return (
    <div className="comparison">
      <p className="note">{t("site.rollBack.hint")}</p>
      <Changes check={value} />
      {value.totalChanges > 0 && (
        <CarefulButton
          icon="replay"
          question={t("site.rollBack.question", { number })}
          onConfirm={rollBack}
        >
          {t("site.rollBack")}
        </CarefulButton>
      )}
    </div>
  );
}

export function Revisions() {
  const current = useStore(revision);
  const [pages, setPages] = useState<string[]>([]);
  const [opened, setOpened] = useState("");
  const { value, error } = useAnswer(
    "ConfigStore.ListRevisions",
    { pageSize: 50, pageToken: pages.at(-1) },
    { version: current?.etag },
  );
  return (
    <>
      <Problem text={error} />
      <ol className="revisions">
        {value?.revisions.map(({ number, createTime, user, comment }) => (
          <li key={number} data-revision={number}>
            <button
              type="button"
              aria-expanded={opened === number}
              onClick={() => setOpened(opened === number ? "" : number)}
            >
              <span className="number">{number}</span>
              <p>
                {comment || t("site.noComment")}
                <span className="note">{dotted(formatMoment(createTime), user)}</span>
              </p>
              {number === current?.number && <Tag look="accent">{t("site.current")}</Tag>}
            </button>
            {opened === number && <Comparison number={number} />}
          </li>
        ))}
      </ol>
      <footer>
        {pages.length > 0 && (
          <Button onClick={() => setPages(pages.slice(0, -1))}>{t("history.newer")}</Button>
        )}
        {value?.nextPageToken && (
          <Button onClick={() => setPages([...pages, value.nextPageToken])}>
            {t("history.older")}
          </Button>
        )}
      </footer>
    </>
  );
}
