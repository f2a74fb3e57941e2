/** A sleeping tablet or a frozen tab would miss an emergency. */
export function stayAwake(): void {
  if (!isSecureContext) return;
  // Browsers do not freeze a background tab that holds a lock.
  void navigator.locks.request("pentone", { mode: "shared" }, () => new Promise(() => undefined));
  // This lock goes whenever the page is hidden.
  const keepScreenOn = () => {
    if (document.hidden) return;
    navigator.wakeLock?.request("screen").catch((error) => console.warn("may sleep", error));
  };
  document.addEventListener("visibilitychange", keepScreenOn);
  keepScreenOn();
}
