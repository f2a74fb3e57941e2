import type { SpeedDial } from "api";
import type { FormEvent } from "react";
import { useState } from "react";
import { dotted } from "../format";
import { call, CallError, Code } from "../gateway";
import { useBusy } from "../hooks";
import { causeOf } from "../notices";
import { Button, CarefulButton, Field, Problem } from "../parts/controls";
import { remembered } from "../store";
import { t } from "../text";

/** The open form, kept through reloads. It has no etag while the speed dial is new. */
export const speedDialDraft = remembered<{ edited?: SpeedDial }>("speed-dial", {});

/** Takes in somebody else's change, and says what it was. The form keeps what was typed. */
async function explainConflict(edited: SpeedDial): Promise<string> {
  const stored = await call("ConfigStore.GetSpeedDial", { entry: edited.entry });
  speedDialDraft.set({ edited: { ...edited, etag: stored.etag } });
  return t("subscriber.conflict", { now: dotted(stored.name, stored.number) });
}

export function SpeedDialForm({ edited }: { edited: SpeedDial }) {
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const { entry, etag } = edited;
  const change = (part: Partial<SpeedDial>) =>
    speedDialDraft.set({ edited: { ...edited, ...part } });
  const finish = (work: () => Promise<unknown>) =>
    run(() => work().then(
      () => speedDialDraft.set({}),
      async (cause: unknown) => setError(
        cause instanceof CallError && cause.code === Code.aborted
          ? await explainConflict(edited).catch(causeOf)
          : causeOf(cause),
      ),
    ));
  const save = (event: FormEvent) => {
    event.preventDefault();
    finish(() => etag
      ? call("ConfigStore.UpdateSpeedDial", { speedDial: edited, updateMask: "number,name" })
      : call("ConfigStore.CreateSpeedDial", { speedDial: edited }));
  };
  return (
    <form className="side-form speed-dial-form" onSubmit={save}>
      <Problem text={error} />
      <div className="pair">
        <Field label={t("speedDial.entry")}>
          <input
            name="entry"
            inputMode="numeric"
            required
            disabled={etag !== ""}
            value={entry ?? ""}
            onChange={({ target }) => {
              const digits = target.value.replace(/\D/g, "").slice(-3);
              change({ entry: digits ? Number(digits) : undefined });
            }}
          />
        </Field>
        <Field label={t("phone.number")}>
          <input
            name="number"
            type="tel"
            autoFocus
            required
            maxLength={64}
            value={edited.number}
            onChange={({ target }) => change({ number: target.value })}
          />
        </Field>
      </div>
      <Field label={t("name")}>
        <input
          name="name"
          maxLength={200}
          value={edited.name}
          onChange={({ target }) => change({ name: target.value })}
        />
      </Field>
      <footer>
        <button className="button primary" disabled={busy}>{t("save")}</button>
        <Button onClick={() => speedDialDraft.set({})}>{t("cancel")}</Button>
        {etag && (
          <CarefulButton
            look="quiet"
            icon="remove"
            question={t("speedDial.question", { entry: entry ?? "" })}
            onConfirm={() => finish(() => call("ConfigStore.DeleteSpeedDial", { entry, etag }))}
          >
            {t("remove")}
          </CarefulButton>
        )}
      </footer>
    </form>
  );
}
