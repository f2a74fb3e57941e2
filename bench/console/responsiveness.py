#!/usr/bin/python3
"""Times the console in Chromium, with 50 channels and 100,000 subscribers.

usage: bench/console/responsiveness.py [PICTURE]
"""
import os
import signal
import statistics
import sys
import time
import wave
from pathlib import Path
from typing import Any, Callable

from stage import stage

# Runs in the page: does something, and gives the time until the frame that shows its effect.
STOPWATCH = """
const [act, holds, done] = [...arguments];
const check = new Function("return " + holds), start = performance.now();
new Function(act)();
(function look() {
  check() ? requestAnimationFrame(() => done(performance.now() - start)) : setTimeout(look, 1);
})();
"""
SEARCH = """
const field = document.querySelector('#directory-search');
Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(field, 'radio %d');
field.dispatchEvent(new Event('input', {bubbles: true}));
"""
SPACE = "document.body.dispatchEvent(new KeyboardEvent('%s', {code: 'Space', bubbles: true}))"


def report(what: str, milliseconds: list[float]) -> None:
    print(f"{what}: median {statistics.median(milliseconds):.0f} ms, "
          f"worst {max(milliseconds):.0f} ms of {len(milliseconds)}", flush=True)


def timed(browser: Any, act: str, selector: str, text: object = "") -> float:
    holds = f"document.querySelector({selector!r})?.textContent.includes('{text}')"
    return float(browser.driver.execute_async_script(STOPWATCH, act, holds))


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure_work(browser: Any, console: Any) -> None:
    start, cpu = time.monotonic(), cpu_seconds(console.process.pid)
    time.sleep(5)
    share = (cpu_seconds(console.process.pid) - cpu) / (time.monotonic() - start)
    print(f"receiving: {len(browser.texts('.tile.receiving'))} channels; "
          f"the gateway uses {100 * share:.1f} % of a core")
    report("directory search", [timed(browser, SEARCH % number, "#directory .number", number)
                                for number in range(99000, 99900, 30)])
    talks = []
    for _ in range(20):
        talks.append(timed(browser, SPACE % "keydown", "#talk.on-air"))
        timed(browser, SPACE % "keyup", "#talk.ready")
        time.sleep(0.3)
    report("talk key to on the air", talks)
    print(f"frames dropped: {console.metric('pentone_console_frames_dropped_total'):.0f}")


def time_until(shown: Callable[[], Any], service: Any, browser: Any) -> float:
    start = time.monotonic()
    service.process.send_signal(signal.SIGSTOP)
    shown()
    elapsed = 1000 * (time.monotonic() - start)
    service.process.send_signal(signal.SIGCONT)
    browser.see_no(".warning-banner")
    time.sleep(1.1)
    return elapsed


def main(picture: str) -> None:
    from harness import sound
    from harness.console import enlarge
    with stage() as (site, console, browser):
        clip = site.folder / "clip.wav"
        with wave.open(str(clip), "wb") as file:
            file.setparams((1, 2, sound.RATE, 0, "NONE", ""))
            seconds = sound.np.arange(120 * sound.RATE) / sound.RATE
            file.writeframes((sound.whistle(500, 120) * sound.np.sin(7 * seconds)).astype("<i2"))
        site.config["channels"][0]["open_working"] = True
        site.start()
        console.start()
        enlarge(site, 50, 100_000, {"file": {"receive": str(clip), "repeat": True}})
        browser.sign_in(console, "dan")
        browser.see("[data-channel='50'].receiving")
        measure_work(browser, console)
        if picture:
            browser.click("#overview")
            browser.driver.save_screenshot(picture)
        for what, service in [("gateway", console), ("relay", site.north["audio-relay"]),
                              ("call-manager", site.north["call-manager"])]:
            report(f"a frozen {what} to the warning", [
                time_until(lambda: browser.see(".warning-banner"), service, browser)
                for _ in range(5)])


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "")
