import type { ReactNode } from "react";
import { Fragment, useEffect, useRef, useState } from "react";
import { signOut } from "../gateway";
import { attempt } from "../notices";
import { Button, Choice, Field, IconButton, Segments } from "../parts/controls";
import type { IconName } from "../parts/Icon";
import { theme } from "../preferences";
import { user } from "../state";
import { useStore } from "../store";
import type { TextKey } from "../text";
import { language, LANGUAGES, t } from "../text";

/** Nothing in the console is modal: an emergency can always be seen and accepted. */
function Menu({
  id,
  icon,
  label,
  children,
}: { id: string; icon: IconName; label: string; children: ReactNode }) {
  const [open, setOpen] = useState(false);
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const closeOutside = (event: Event) => {
      if (event instanceof KeyboardEvent
        ? event.key === "Escape"
        : !box.current?.contains(event.target as Node)) {
        setOpen(false);
      }
    };
    const types = ["pointerdown", "focusin", "keydown"];
    types.forEach((type) => addEventListener(type, closeOutside));
    return () => types.forEach((type) => removeEventListener(type, closeOutside));
  }, []);
  return (
    <div className="menu" ref={box}>
      <IconButton
        id={id}
        icon={icon}
        label={label}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      />
      {open && <div className="panel menu-body">{children}</div>}
    </div>
  );
}

export function LanguageChoice() {
  return (
    <Choice
      id="language"
      label={t("language")}
      value={useStore(language)}
      onChange={language.set}
      options={LANGUAGES}
    />
  );
}

export function UserMenu() {
  const person = useStore(user);
  const look = useStore(theme);
  if (!person) return null;
  return (
    <Menu id="user-menu" icon="user" label={t("menu.user", { name: person.name })}>
      <header>
        <strong>{person.name}</strong>
        <p>{t(`role.${person.role}`)}</p>
      </header>
      <div className="field">
        <span>{t("theme")}</span>
        <Segments
          label={t("theme")}
          value={look}
          onChange={theme.set}
          options={[
            ["system", t("theme.system")],
            ["light", t("theme.light")],
            ["dark", t("theme.dark")],
          ]}
        />
      </div>
      <Field label={t("language")}><LanguageChoice /></Field>
      <Button icon="signOut" onClick={() => attempt("failed.signOut", signOut())}>
        {t("signOut")}
      </Button>
    </Menu>
  );
}

export function KeysMenu() {
  const keys: [string[], TextKey][] = [
    [[t("keys.space")], "keys.talk"],
    [["A"], "keys.number"],
    [["B"], "keys.directory"],
    [["C"], "missed"],
    [["D"], "keys.call"],
    [["*", "1…0"], "keys.fixed"],
    [["#"], "keys.end"],
    [["↑", "↓"], "keys.arrows"],
    [["Enter"], "keys.enter"],
  ];
  return (
    <Menu id="keys-menu" icon="keyboard" label={t("keys")}>
      <header><strong>{t("keys")}</strong></header>
      <dl className="keys">
        {keys.map(([caps, meaning]) => (
          <Fragment key={meaning}>
            <dt>{caps.map((cap) => <kbd key={cap}>{cap}</kbd>)}</dt>
            <dd>{t(meaning)}</dd>
          </Fragment>
        ))}
      </dl>
    </Menu>
  );
}
