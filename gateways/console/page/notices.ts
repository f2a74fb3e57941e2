// Short messages about what the user has just done.

import { Store } from "./store";
import type { TextKey } from "./text";
import { t } from "./text";

export interface Notice {
  id: number;
  failed: boolean;
  title: string;
  detail: string;
}

const MAX_SHOWN = 3;
const SHOWN_MS = { done: 4000, failed: 15000 };

export const notices = new Store<Notice[]>([]);
let lastId = 0;

export function dismiss(id: number): void {
  notices.set(notices.get().filter((notice) => notice.id !== id));
}

export function notify(title: string, detail = "", failed = false): void {
  const id = ++lastId;
  notices.set([...notices.get(), { id, failed, title, detail }].slice(-MAX_SHOWN));
  setTimeout(() => dismiss(id), failed ? SHOWN_MS.failed : SHOWN_MS.done);
}

export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The result of `work`; or undefined, after showing why it failed. */
export function attempt<T>(failure: TextKey, work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    notify(t(failure), causeOf(error), true);
    return undefined;
  });
}
