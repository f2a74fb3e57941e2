import { Store } from "../store";

/** The id of one of shell/views.ts. It is also the address's fragment, so that Back works. */
export const currentView = new Store("desk");

export function startNavigation(): void {
  const read = () => currentView.set(/^#(\w+)$/.exec(location.hash)?.[1] ?? "desk");
  read();
  addEventListener("hashchange", read);
  currentView.subscribe(() => {
    if (location.hash || currentView.get() !== "desk") location.hash = currentView.get();
  });
}
