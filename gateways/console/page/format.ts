import type { Party } from "api";
import { derived } from "./store";
import { language, t } from "./text";

const formats = derived([language], () => {
  const locale = language.get() === "en" ? "en-GB" : language.get();
  return {
    time: new Intl.DateTimeFormat(locale, { timeStyle: "medium" }),
    hour: new Intl.DateTimeFormat(locale, { timeStyle: "short" }),
    day: new Intl.DateTimeFormat(locale, { day: "numeric", month: "short" }),
    number: new Intl.NumberFormat(locale, { maximumFractionDigits: 1 }),
  };
});

/** A Timestamp, or milliseconds since 1970. */
type Time = string | number | undefined;

/** From a Duration, such as `1.5s`. */
export function seconds(duration: string | undefined): number {
  return parseFloat(duration ?? "0");
}

export const formatTime = (time: Time): string => formats.get().time.format(new Date(time ?? 0));
export const formatHour = (time: Time): string => formats.get().hour.format(new Date(time ?? 0));
export const formatDay = (time: Time): string => formats.get().day.format(new Date(time ?? 0));
export const formatNumber = (value: number): string => formats.get().number.format(value);

/** With the day, unless it is today. */
export function formatMoment(time: Time): string {
  const today = new Date(time ?? 0).toDateString() === new Date().toDateString();
  return today ? formatTime(time) : `${formatDay(time)} ${formatHour(time)}`;
}

export function formatSeconds(duration: string | undefined): string {
  return t("unit.seconds", { value: formatNumber(seconds(duration)) });
}

/** Such as `2:05`. */
export function formatClock(milliseconds: number): string {
  const whole = Math.max(0, Math.round(milliseconds / 1000));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function formatParty(party: Party | undefined): string {
  return `${party?.number ?? ""} ${party?.name ?? ""}`.trim();
}

/** The parts that are there, with dots between them. */
export function dotted(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}

/** The class names that apply. */
export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(" ");
}
