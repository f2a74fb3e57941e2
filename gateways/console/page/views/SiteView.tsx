// The site as YAML. Nothing is applied before its changes have been shown.

import type { SiteCheck } from "api";
import { useMemo, useRef, useState } from "react";
import { call, toBase64 } from "../gateway";
import { useAnswer, useBusy } from "../hooks";
import { causeOf, notify } from "../notices";
import {
  Button,
  CarefulButton,
  Empty,
  Field,
  Panel,
  Problem,
  Segments,
  Tag,
} from "../parts/controls";
import { Icon } from "../parts/Icon";
import { revision } from "../state";
import { remembered, useStore } from "../store";
import { t } from "../text";
import { Changes, Revisions } from "./Revisions";

/** An edit that has not been applied, and the text that it began from. Kept through reloads. */
const draft = remembered<{ text?: string; base?: string }>("site", {});

const encode = (text: string) => toBase64(new TextEncoder().encode(text));

function showLine(line: number): void {
  const editor = document.getElementById("site-text");
  if (!(editor instanceof HTMLTextAreaElement) || line < 1) return;
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((length, each) => length + each.length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  const lineHeight = parseFloat(getComputedStyle(editor).lineHeight);
  editor.scrollTop = line * lineHeight - editor.clientHeight / 2;
}

function Editor({
  text,
  onChange,
}: { text: string | undefined; onChange: (text: string) => void }) {
  const gutter = useRef<HTMLPreElement>(null);
  const lines = text?.split("\n").length ?? 0;
  const numbers = useMemo(
    () => Array.from({ length: lines }, (_, index) => index + 1).join("\n"),
    [lines],
  );
  return (
    <div className="editor">
      <pre ref={gutter} aria-hidden="true">{numbers}</pre>
      <textarea
        id="site-text"
        aria-label={t("site.text")}
        spellCheck={false}
        autoCapitalize="none"
        wrap="off"
        disabled={text === undefined}
        value={text ?? ""}
        onChange={(event) => onChange(event.target.value)}
        onScroll={(event) => gutter.current?.scrollTo(0, event.currentTarget.scrollTop)}
      />
    </div>
  );
}

function Review({
  check,
  busy,
  onApply,
}: { check: SiteCheck; busy: boolean; onApply: (comment: string) => void }) {
  const [comment, setComment] = useState("");
  const valid = check.problems.every((problem) => problem.warning);
  return (
    <>
      <Tag icon={valid ? "ok" : "warning"} look={valid ? "fine" : "alarm"}>
        {valid ? t("site.valid") : t("site.errors", { count: check.problems.length })}
      </Tag>
      <ul className="site-problems">
        {check.problems.map(({ line, message, warning }, index) => (
          <li key={index}>
            <button type="button" onClick={() => showLine(line)}>
              <span className={warning ? "soft" : "bad"}>
                <Icon name={warning ? "info" : "warning"} />
              </span>
              <p>{line > 0 && <strong>{t("site.line", { line })} </strong>}{message}</p>
            </button>
          </li>
        ))}
      </ul>
      {valid && <Changes check={check} />}
      {valid && check.totalChanges > 0 && (
        <>
          <Field label={t("site.comment")}>
            <input
              id="site-comment"
              maxLength={1000}
              value={comment}
              onChange={(event) => setComment(event.target.value)}
            />
          </Field>
          <Button id="apply" look="primary" disabled={busy} onClick={() => onApply(comment)}>
            {t("site.apply")}
          </Button>
        </>
      )}
    </>
  );
}

export function SiteView() {
  const stored = useAnswer("Console.ReadSiteText", {}, { version: useStore(revision)?.etag });
  const { text: edited, base } = useStore(draft);
  const text = edited ?? stored.value?.text;
  const [tab, setTab] = useState<"check" | "revisions">("check");
  const [checked, setChecked] = useState<{ text: string; check: SiteCheck }>();
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const check = checked?.text === text ? checked?.check : undefined;
  const overtaken =
    edited !== undefined && stored.value !== undefined && base !== stored.value.text;

  const step = (work: (current: string) => Promise<void>) => {
    setTab("check");
    setError(undefined);
    run(() => work(text ?? "").catch((cause: unknown) => setError(causeOf(cause))));
  };
  const runCheck = () =>
    step(
      async (current) =>
        setChecked({
          text: current,
          check: await call("Console.CheckSiteText", { text: encode(current) }),
        }),
    );
  const apply = (comment: string) =>
    step(async (current) => {
      const { number } = await call("Console.ApplySiteText", {
        text: encode(current),
        etag: check?.etag,
        comment,
      });
      if (draft.get().text === current) draft.set({});
      setChecked(undefined);
      notify(t("site.applied", { number }));
    });
  const edit = (next: string) =>
    draft.set(next === stored.value?.text ? {} : { text: next, base: base ?? stored.value?.text });

  const tools = (
    <>
      {edited !== undefined && <Tag icon="edit" look="caution">{t("site.draft")}</Tag>}
      {edited !== undefined && (
        <CarefulButton
          look="quiet"
          question={t("site.discard.question")}
          onConfirm={() => draft.set({})}
        >
          {t("site.discard")}
        </CarefulButton>
      )}
      <Button id="check" look="primary" disabled={busy || text === undefined} onClick={runCheck}>
        {t("site.check")}
      </Button>
    </>
  );
  return (
    <Panel title={t("view.site")} look="view site" tools={tools}>
      <Problem text={stored.error ?? (overtaken && !busy ? t("site.overtaken") : undefined)} />
      <div className="split">
        <Editor text={text} onChange={edit} />
        <div className="side-form">
          <Segments
            label={t("view.site")}
            value={tab}
            onChange={setTab}
            options={[["check", t("site.changes")], ["revisions", t("site.revisions")]]}
          />
          {tab === "revisions" ? <Revisions /> : (
            <>
              <Problem text={error} />
              {check ? (
                <Review check={check} busy={busy} onApply={apply} />
              ) : (
                <Empty
                  icon="edit"
                  title={t("site.unchecked")}
                  detail={t("site.unchecked.detail")}
                />
              )}
            </>
          )}
        </div>
      </div>
    </Panel>
  );
}
