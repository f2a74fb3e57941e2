import type { MessageAudio } from "api";
import type { ChangeEvent, FormEvent } from "react";
import { useRef, useState } from "react";
import { dotted, formatMoment, formatSeconds } from "../format";
import { useBusy } from "../hooks";
import { causeOf } from "../notices";
import { Button, CarefulButton, Field, Problem } from "../parts/controls";
import { remembered } from "../store";
import type { TextKey } from "../text";
import { t } from "../text";
import type { Words } from "./library";
import { removeMessage, removeRecording, saveWords, upload, wordsOf } from "./library";

export interface Draft {
  words: Words;
  /** What the site had when the form was opened. */
  base?: Words;
  /** Its id has yet to be chosen. */
  fresh: boolean;
}

/** The open form, kept through reloads. */
export const messageDraft = remembered<{ draft?: Draft }>("message", {});

export function editMessage(id = ""): void {
  const base = wordsOf(id);
  const words = base ?? { id, name: "", text: "", voice: "en" };
  messageDraft.set({ draft: { words, base, fresh: id === "" } });
}

async function save(draft: Draft): Promise<void> {
  const stored = wordsOf(draft.words.id);
  if (draft.fresh && stored) throw new Error(t("message.taken"));
  if (stored && JSON.stringify(stored) !== JSON.stringify(draft.base)) {
    messageDraft.set({ draft: { ...draft, base: stored } });
    throw new Error(t("subscriber.conflict", { now: dotted(stored.name, stored.text) }));
  }
  await saveWords(draft.words);
}

export function MessageForm({
  draft,
  recording,
  onRecorded,
}: { draft: Draft; recording?: MessageAudio; onRecorded: () => void }) {
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const picker = useRef<HTMLInputElement>(null);
  const { words, fresh } = draft;
  const close = () => messageDraft.set({});
  const act = (failure: TextKey, work: () => Promise<void>, done?: () => void) => {
    const explain = (cause: unknown) => setError(`${t(failure)}\n${causeOf(cause)}`);
    setError(undefined);
    run(() => work().then(done, explain).finally(onRecorded));
  };
  const field = (name: keyof Words, maxLength: number) => ({
    name,
    maxLength,
    autoComplete: "off",
    value: words[name],
    onChange: ({ target }: { target: { value: string } }) =>
      messageDraft.set({ draft: { ...draft, words: { ...words, [name]: target.value } } }),
  });
  const submit = (event: FormEvent) => {
    event.preventDefault();
    act("failed.change", () => save(draft), close);
  };
  const remove = () =>
    act("failed.remove", () => removeMessage(words.id, Boolean(recording)), close);
  const picked = ({ target }: ChangeEvent<HTMLInputElement>) => {
    const file = target.files?.[0];
    if (file) act("failed.change", () => upload(words.id, file));
    // So that the same file can be picked again.
    target.value = "";
  };
  // What is typed as a new id must not reach the recording of a message that has it already.
  const mayUpload = words.id !== "" && !(fresh && wordsOf(words.id));
  return (
    <form className="side-form message-form" onSubmit={submit}>
      <Problem text={error} />
      <div className="pair">
        <Field label={t("message.id")}>
          <input {...field("id", 64)} required autoFocus={fresh} disabled={!fresh} />
        </Field>
        <Field label={t("name")}><input {...field("name", 200)} autoFocus={!fresh} /></Field>
        <Field label={t("message.voice")}><input {...field("voice", 40)} /></Field>
      </div>
      <Field label={t("message.text")}><textarea {...field("text", 1000)} rows={4} /></Field>
      <fieldset>
        <legend>{t("message.recording")}</legend>
        <p className="soft">
          {recording && mayUpload
            ? dotted(formatSeconds(recording.duration), recording.user,
              formatMoment(recording.createTime))
            : t("message.formats")}
        </p>
        {recording?.warnings.map((text) => <p key={text} className="doubt">{text}</p>)}
        <input ref={picker} type="file" hidden accept="audio/*,.ogg,.opus" onChange={picked} />
        <div>
          <Button
            icon="upload"
            disabled={busy || !mayUpload}
            onClick={() => picker.current?.click()}
          >
            {t("message.upload")}
          </Button>
          {recording && mayUpload && (
            <CarefulButton
              look="quiet"
              question={t("message.unrecord.question")}
              onConfirm={() => act("failed.remove", () => removeRecording(words.id))}
            >
              {t("message.unrecord")}
            </CarefulButton>
          )}
        </div>
      </fieldset>
      <footer>
        <button className="button primary" disabled={busy}>{t("save")}</button>
        <Button onClick={close}>{t("close")}</Button>
        {!fresh && (
          <CarefulButton
            look="quiet"
            icon="remove"
            question={t("message.question", { name: words.name || words.id })}
            onConfirm={remove}
          >
            {t("remove")}
          </CarefulButton>
        )}
      </footer>
    </form>
  );
}
