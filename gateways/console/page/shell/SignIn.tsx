import type { FormEvent } from "react";
import { useState } from "react";
import { signIn } from "../gateway";
import { useBusy } from "../hooks";
import { causeOf } from "../notices";
import { Field, Problem } from "../parts/controls";
import { t } from "../text";
import { LanguageChoice } from "./Menus";

export function SignIn({ ended }: { ended: boolean }) {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const [error, setError] = useState<string>();
  const [busy, run] = useBusy();
  const submit = (event: FormEvent) => {
    event.preventDefault();
    setError(undefined);
    run(() => signIn(name.trim(), password).catch((cause: unknown) => setError(causeOf(cause))));
  };
  return (
    <main className="gate">
      <form className="panel sign-in" onSubmit={submit}>
        <header>
          <img src="/icon.svg" alt="" />
          <h1>Pentone</h1>
          <p>{t("signIn.tagline")}</p>
        </header>
        <Problem text={error ?? (ended ? t("signIn.ended") : undefined)} />
        <Field label={t("signIn.name")}>
          <input
            name="name"
            autoComplete="username"
            autoCapitalize="none"
            autoFocus
            required
            value={name}
            onChange={(event) => setName(event.target.value)}
          />
        </Field>
        <Field label={t("signIn.password")}>
          <input
            name="password"
            type="password"
            autoComplete="current-password"
            required
            value={password}
            onChange={(event) => setPassword(event.target.value)}
          />
        </Field>
        <button className="button primary large" disabled={busy}>{t("signIn.submit")}</button>
      </form>
      <LanguageChoice />
    </main>
  );
}
