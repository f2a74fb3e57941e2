// The small parts that every view is made of.

import type { ButtonHTMLAttributes, ChangeEvent, CSSProperties, ReactNode } from "react";
import { useRef, useState } from "react";
import { classes } from "../format";
import { MIN_VOLUME } from "../preferences";
import { t } from "../text";
import type { IconName } from "./Icon";
import { Icon } from "./Icon";

type ButtonProps = ButtonHTMLAttributes<HTMLButtonElement> & { icon?: IconName; look?: string };

export function Button({ icon, look, children, ...rest }: ButtonProps) {
  return (
    <button type="button" className={classes("button", look)} {...rest}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton({
  label,
  look,
  ...rest
}: ButtonProps & { icon: IconName; label: string }) {
  return <Button look={classes("icon-only", look)} aria-label={label} title={label} {...rest} />;
}

/** For a button that may appear under the pointer: it ignores the rest of a double click. */
export function onFirstClick(act: () => unknown) {
  return ({ detail }: { detail: number }) => detail < 2 && act();
}

export function Question({
  text,
  action,
  onYes,
  onNo,
}: { text: string; action: string; onYes: () => void; onNo: () => void }) {
  return (
    <div className="question" role="alert">
      <p>{text}</p>
      <Button autoFocus onClick={onNo}>{t("cancel")}</Button>
      <Button look="danger" onClick={onFirstClick(onYes)}>{action}</Button>
    </div>
  );
}

/** Asks in place before it acts. */
export function CarefulButton({
  question,
  onConfirm,
  children,
  ...rest
}: ButtonProps & { question: string; onConfirm: () => void; children: string }) {
  const [asking, setAsking] = useState(false);
  if (!asking) return <Button {...rest} onClick={() => setAsking(true)}>{children}</Button>;
  const confirm = () => {
    setAsking(false);
    onConfirm();
  };
  return (
    <Question text={question} action={children} onYes={confirm} onNo={() => setAsking(false)} />
  );
}

interface Options<Value> {
  label: string;
  value: Value;
  options: readonly (readonly [Value, string])[];
  onChange: (value: Value) => void;
}

export function Choice<Value extends string>({
  label,
  value,
  options,
  onChange,
  ...rest
}: Options<Value> & { id?: string; disabled?: boolean }) {
  const byPointer = useRef(false);
  const change = ({ target }: ChangeEvent<HTMLSelectElement>) => {
    // Left with the focus, it would take the arrow keys that are meant for the volume.
    if (byPointer.current) target.blur();
    onChange(target.value as Value);
  };
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={change}
      onPointerDown={() => (byPointer.current = true)}
      onBlur={() => (byPointer.current = false)}
      {...rest}
    >
      {options.map(([each, name]) => <option key={each} value={each}>{name}</option>)}
    </select>
  );
}

export function Segments<Value extends string | number>({
  label,
  value,
  options,
  onChange,
}: Options<Value>) {
  return (
    <div className="segments" role="group" aria-label={label}>
      {options.map(([each, name]) => (
        <button
          key={each}
          type="button"
          aria-pressed={each === value}
          onClick={() => onChange(each)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}

export function Volume({
  label,
  value,
  onChange,
}: { label: string; value: number; onChange: (value: number) => void }) {
  const filled = {
    "--filled": `${(100 * (value - MIN_VOLUME)) / (100 - MIN_VOLUME)}%`,
  } as CSSProperties;
  return (
    <input
      type="range"
      min={MIN_VOLUME}
      max={100}
      step={5}
      aria-label={label}
      title={label}
      style={filled}
      value={value}
      onChange={(event) => onChange(event.target.valueAsNumber)}
    />
  );
}

export function Search({
  id,
  value,
  onChange,
}: { id: string; value: string; onChange: (value: string) => void }) {
  const label = t("directory.search");
  return (
    <div className="search">
      <Icon name="search" />
      <input
        id={id}
        type="search"
        autoComplete="off"
        maxLength={200}
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}

export function Field({ label, children }: { label: string; children: ReactNode }) {
  return <label className="field"><span>{label}</span>{children}</label>;
}

export function Panel({
  title,
  look,
  tools,
  children,
}: { title: string; look?: string; tools?: ReactNode; children: ReactNode }) {
  return (
    <section className={classes("panel", look)} aria-label={title}>
      <header className="panel-head">
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

export function Empty({ icon, title, detail }: { icon: IconName; title: string; detail?: string }) {
  return (
    <div className="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {detail && <p>{detail}</p>}
    </div>
  );
}

export function Problem({ text }: { text?: string }) {
  return text ? (
    <div className="problem" role="alert"><Icon name="warning" /><p>{text}</p></div>
  ) : null;
}

export function Tag({
  icon,
  look,
  children,
}: { icon?: IconName; look?: string; children: string }) {
  return (
    <span className={classes("tag", look)} title={children}>
      {icon && <Icon name={icon} />}
      <span>{children}</span>
    </span>
  );
}
