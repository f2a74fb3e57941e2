#!/usr/bin/python3
"""Photographs every view of the console, at a staged site, for a look at its design.

usage: bench/console/screenshots.py FOLDER

docs/console.png is its desk-on-air.png.
"""
import contextlib
import random
import sys
import threading
import time
from pathlib import Path
from typing import Any

from stage import ROOT, stage

LOOKS = [("dark", "en", 1280, 720), ("light", "en", 1280, 720), ("light", "fr", 1280, 720),
         ("dark", "ru", 1024, 768), ("light", "de", 768, 1024)]
FIRST_CLICKS = {"health": ".link-test button", "site": "#check"}
CHANNELS = [("Workshop", "north"), ("City lines", "north"), ("Airport", "south"),
            ("Night lines", "south")]
NAMES = ["Bus 14, ring road", "Bus 22, harbour", "Bus 31, airport", "Fuel station", "Inspector",
         "Snow plough", "Workshop van"]


def furnish(site: Any) -> None:
    for number, (name, zone) in enumerate(CHANNELS, 3):
        site.add_channel(str(number), zone, open_working=number == 3)
        site.config["channels"][-1]["name"] = name
    site.config["calls"] |= {"idle_time": "10m", "ring_time": "3m"}
    site.config["points"] = [{"id": "gate", "name": "Depot gate", "zone": "north", "output": True}]
    site.config["desks"][0] |= {"channels": [], "profiles": [{"name": "Night", "channels": ["6"]}]}
    site.config["desks"][0]["fixed_calls"] = [
        {"name": name, "code": f"9990{number}", "channels": ["1"]}
        for number, name in enumerate(["Repeater", "All buses", "Gate", "Siren"])]
    site.config["subscribers"] += [{"number": str(201 + 3 * index), "name": name,
                                    "channels": [str(3 + index % 4)]}
                                   for index, name in enumerate(NAMES)]


def add_telephones_and_alarms(site: Any) -> Any:
    from harness.sip import Trunk
    trunk = Trunk(site, lines=("line1", "line2", "line3"))
    for number, line in enumerate(trunk.lines.values(), 1):
        line["name"] = f"Line {number}"
    site.config |= {
        "phone_patches": [{"id": "office", "name": "Office lines", "lines": list(trunk.lines),
                           "channels": ["1"], "day": {"mode": "desk"}}],
        "speed_dials": [{"entry": entry, "number": f"030 555 01{entry}7", "name": name}
                        for entry, name in enumerate(["Duty doctor", "Police", "Towing"], 1)],
        "alarm_plans": [{"id": "help", "channel": "3", "code": "29KKK", "numbers": ["5550199"],
                         "labels": [{"digits": "???", "label": "Man down"}]}],
        "polling": [{"id": "night", "channel": "6", "code": "31KKK", "interval": "1h",
                     "retry_interval": "10m", "workers": [str(n) for n in range(201, 701, 3)]}],
        "rules": [{"id": "gate", "label": "Open the gate", "channel": "3",
                   "actions": [{"switch_on": "gate"}]}]}
    site.config["points"].append({"id": "mains", "name": "Cold store mains", "zone": "north"})
    site.apply()
    return trunk


def photograph_telephones_and_alarms(site: Any, browser: Any, folder: Path) -> None:
    from harness.sip import Softphone
    with Softphone(add_telephones_and_alarms(site)) as phone:
        site.cli("worker", "on", "207")
        phone.dial()
        phone.wait_for_event("CALL_RINGING")
        browser.click(".call.phone .primary")
        photograph(browser, folder, ["desk", "phone"], "-telephone")
        for code in ("29213", "29219"):
            site.radios["3"].send_code(code)
        browser.click(".alarm-banner button")
        photograph(browser, folder, ["desk", "alarms"], "-alarm")
        browser.click(".alarm-banner button")
        photograph(browser, folder, ["history"], "-alarm")


def photograph_announcements(site: Any, browser: Any, folder: Path) -> None:
    import yaml  # type: ignore[import]
    from harness.peers import ModbusDevice
    building = yaml.load((ROOT / "examples/building.yaml").read_text(), yaml.BaseLoader)
    site.config |= {part: building[part]
                    for part in ("areas", "area_groups", "messages", "scenarios")}
    site.config["channels"] += [
        {"id": line["id"], "name": line["name"], "zone": "north", "loudspeaker": {"simulated": {}}}
        for line in building["channels"] if "loudspeaker" in line]
    with ModbusDevice(site.folder) as device:
        site.config["points"].extend(
            {"id": name.lower(), "name": name, "zone": "north",
             "modbus": {"address": device.address, "discrete_input": number}}
            for number, name in enumerate(["Smoke", "Battery"]))
        site.config["announcements"] = {
            "inputs": [{"point": "smoke", "scenario": "2", "warning": "2m", "deferral": "9m"}],
            "fault_inputs": [{"point": "battery", "kind": "battery_low"}]}
        site.apply()
        browser.go_to("announcements")
        browser.click("[data-target=block] .choose")
        photograph(browser, folder, ["announcements"])
        site.cli("announce", "scenario", "1")
        for coil in (8, 9):
            device.set_coil(coil, True)
        photograph(browser, folder, ["desk", "announcements"], "-countdown")
        browser.click(".starting button")
        for number, page in [(2, "-scenarios"), (3, "-messages")]:
            browser.click(f".announcements .segments :nth-child({number})")
            photograph(browser, folder, ["announcements"], page)
        del site.config["announcements"], site.config["points"][-2:]
        site.apply()
    site.cli("announce", "stop", "--all")
    site.cli("announce", "silence")


def invent_a_week(site: Any) -> None:
    from pentone.v1 import journal_pb2
    chance = random.Random(1)
    times = [int(time.time() // 86400 - day) * 86400 + int(3600 * chance.gauss(peak, 2.6))
             for day in range(8) for peak in (7.5, 17) for _ in range(110)]
    site.journal().AppendEvents(journal_pb2.AppendEventsRequest(events=[
        {"id": str(index), "time": {"seconds": when}, "type": "CALL_RECEIVED", "zone": "north",
         "call_kind": "INDIVIDUAL", "channel": chance.choice("1111222344456"), "subscriber": "123"}
        for index, when in enumerate(times) if when < time.time() - 60]))


def keep_whistling(radio: Any) -> None:
    from harness import sound
    with contextlib.suppress(OSError):
        radio.send(sound.whistle(500, 170) // 6)


def photograph(browser: Any, folder: Path, views: list[str], suffix: str = "") -> None:
    for theme, language, width, height in LOOKS:
        browser.resize(1280, 720)
        browser.click("#user-menu")
        browser.click(f".menu .segments :nth-child({2 if theme == 'light' else 3})")
        browser.click(f"#language [value={language}]")
        browser.click(".clock")
        browser.resize(width, height)
        for view in views:
            browser.go_to(view)
            if view in FIRST_CLICKS:
                browser.click(FIRST_CLICKS[view])
            time.sleep(1.6 if view == "health" else 0.5)
            browser.driver.save_screenshot(str(folder / f"{view}{suffix}-{theme}-{language}.png"))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with stage() as (site, console, browser):
        furnish(site)
        site.start()
        console.start()
        invent_a_week(site)
        browser.driver.get(console.origin)
        browser.see(".sign-in")
        browser.driver.save_screenshot(str(folder / "sign-in.png"))
        browser.sign_in(console, "ann")
        browser.driver.save_screenshot(str(folder / "desk-idle.png"))
        browser.go_to("subscribers")
        browser.click(".tools button")
        browser.go_to("site")
        text = browser.see("#site-text", "zones")
        browser.type("#site-text", text.replace("Airport", "Terminal").replace("10m", "9m"))
        browser.go_to("desk")
        site.radios["4"].call("472043")
        site.radios["1"].call("471233")
        browser.click(".call button", "Answer")
        site.radios["1"].call("471183")
        site.radios["2"].call("471243")
        threading.Thread(target=keep_whistling, args=[site.radios["4"]], daemon=True).start()
        browser.click("[data-channel='6'] .mute")
        browser.click("[data-channel='1'] .tile-name")
        browser.click("#user-menu")
        browser.click(".menu button", "Dark")
        browser.click(".clock")
        browser.resize(1280, 720, scale=2)
        browser.hold_space()
        time.sleep(1.5)
        browser.driver.save_screenshot(str(folder / "desk-on-air.png"))
        browser.let_go()
        browser.resize(1280, 720)
        for menu in ("user-menu", "keys-menu"):
            browser.click("#" + menu)
            browser.driver.save_screenshot(str(folder / f"{menu}.png"))
        photograph(browser, folder, ["desk", "history", "traffic", "health", "subscribers", "site"])
        photograph_telephones_and_alarms(site, browser, folder)
        photograph_announcements(site, browser, folder)
        site.radios["5"].call("472075")
        site.zones["south"]["selcall-decoder"].stop()
        photograph(browser, folder, ["desk", "health"], "-emergency")
        console.stop()
        photograph(browser, folder, ["desk"], "-disconnected")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
