// The catalogue of everything that the page says. Each entry has English, Russian, German and
// French, in that order. `{name}` is filled in. Counts stand apart from their nouns, so that no
// language needs plural forms.

import { remembered } from "../store";
import { ADMIN } from "./admin";
import { ALARMS } from "./alarms";
import { ANNOUNCEMENTS } from "./announcements";
import { API } from "./api";
import { DESK } from "./desk";
import { LINKS } from "./links";
import { PHONE } from "./phone";
import { RECORDS } from "./records";
import { REGISTERS } from "./registers";
import { SHELL } from "./shell";

export const LANGUAGES = [
  ["en", "English"],
  ["ru", "Русский"],
  ["de", "Deutsch"],
  ["fr", "Français"],
] as const;
type Language = typeof LANGUAGES[number][0];

const ENTRIES = {
  ...SHELL, ...DESK, ...RECORDS, ...ADMIN, ...PHONE, ...ALARMS, ...ANNOUNCEMENTS, ...REGISTERS,
  ...LINKS, ...API,
} as const;
export type TextKey = keyof typeof ENTRIES;
const CATALOGUE: Record<TextKey, readonly [string, string, string, string]> = ENTRIES;

const preferred = navigator.languages.flatMap(
  (tag) => LANGUAGES.filter(([code]) => tag.split("-")[0] === code),
);
export const language = remembered<Language>("language", preferred[0]?.[0] ?? "en");

export function hasText(key: string): key is TextKey {
  return key in CATALOGUE;
}

export function t(key: TextKey, values: Record<string, string | number> = {}): string {
  // A service that is newer than the page may name something that is not here.
  if (!hasText(key)) return key;
  const text =
    CATALOGUE[key][LANGUAGES.findIndex(([code]) => code === language.get())] ?? CATALOGUE[key][0];
  return text.replace(/\{(\w+)\}/g, (_, name: string) => String(values[name]));
}
