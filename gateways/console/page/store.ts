import { useSyncExternalStore } from "react";

/** One value that components and plain code can both follow. */
export class Store<T> {
  private readonly listeners = new Set<() => void>();

  constructor(private value: T) {}

  readonly get = (): T => this.value;

  readonly set = (value: T): void => {
    if (Object.is(value, this.value)) return;
    this.value = value;
    for (const listener of [...this.listeners]) listener();
  };

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };
}

export function useStore<T>(store: Store<T>): T {
  return useSyncExternalStore(store.subscribe, store.get);
}

/** One part of a store. The component is drawn again only when that part changes. */
export function usePart<T, Part>(store: Store<T>, pick: (value: T) => Part): Part {
  return useSyncExternalStore(store.subscribe, () => pick(store.get()));
}

type Source = Pick<Store<unknown>, "subscribe">;

/** Runs `action` now, and after each change of any source. */
export function follow(sources: Source[], action: () => void): void {
  for (const source of sources) source.subscribe(action);
  action();
}

export function derived<T>(sources: Source[], compute: () => T): Store<T> {
  const store = new Store(compute());
  follow(sources, () => store.set(compute()));
  return store;
}

/** A store that this browser keeps. Where it cannot, the value lasts as long as the page. */
export function remembered<T>(name: string, preset: T): Store<T> {
  const key = `pentone.${name}`;
  const store = new Store(preset);
  try {
    const kept: unknown = JSON.parse(localStorage.getItem(key) ?? "null");
    if (kept !== null && typeof kept === typeof preset) store.set(kept as T);
  } catch (error) {
    console.warn(`${key} cannot be read`, error);
  }
  store.subscribe(() => {
    try {
      localStorage.setItem(key, JSON.stringify(store.get()));
    } catch (error) {
      console.warn(`${key} cannot be kept`, error);
    }
  });
  return store;
}
