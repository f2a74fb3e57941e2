"""Alarms, lone workers, points and rules at a desk, in Chromium and on the command line."""
import csv
import json

import pytest
from harness import wait_for
from harness.sip import Softphone, Trunk

HOSTILE = "<img src=x onerror=alert(1)>"
ALARM_HZ = 1200


@pytest.fixture
def protected(new_site):
    new_site.config |= {
        "alarm_plans": [{"id": "help", "channel": "1", "code": "29KKK",
                         "labels": [{"digits": "???", "label": "Man down"}]}],
        "polling": [{"id": "night", "channel": "1", "code": "31KKK", "first_poll": "0s",
                     "workers": [str(number) for number in range(100, 600)], "interval": "1h",
                     "retries": 1, "retry_interval": "1s", "answer_time": "500ms"}],
        "points": [{"id": "siren", "name": "Siren", "zone": "north", "output": True},
                   {"id": "door", "name": "Door", "zone": "north"}],
        "rules": [{"id": "panic", "label": HOSTILE, "channel": "1",
                   "actions": [{"switch_on": "siren"}, {"alarm": "help"}]},
                  {"id": "door", "channel": "1", "closes": "door",
                   "actions": [{"switch_off": "siren"}]}]}
    return new_site


@pytest.fixture
def trunk(protected):
    protected.config["alarm_plans"][0] |= {"numbers": ["5551234"], "pause": "1s"}
    return Trunk(protected)


def test_an_alarm_shows_everywhere_until_it_is_acknowledged_and_closed(trunk, site, console,
                                                                       browsers):
    page = browsers().sign_in(console, "dan")
    page.go_to("traffic")
    with Softphone(trunk) as phone:
        site.radios["1"].send_code("29123")
        page.see(".alarm-banner", "Man down · 123 Crew bus")
        page.see(".alarm-banner", "calling 5551234")
        page.hear(ALARM_HZ, 0.2)
        assert "ALARM: Man down" in page.driver.title
        phone.wait_until_rung()
        site.north["phone-gateway"].stop()
    page.see(".alarm-banner .trouble", "Nobody can be called")

    # It goes on sounding while nobody can say that it has been taken on.
    console.stop()
    page.see(".warning-banner")
    page.forget_sound()
    page.hear(ALARM_HZ, 0.2)
    console.start()
    page.see_no(".warning-banner")
    page.click(".alarm-banner button", "Acknowledge")
    page.see_no(".alarm-banner")
    page.click(".alarm-reminder", "Acknowledged: Control room (dan)")
    page.type(".alarm-card [name=note]", f"=Found well {HOSTILE}\n")
    page.see(".open-alarms", "No open alarms")

    page.go_to("history")
    page.choose("#history-group", "Alarms and rules")
    page.see(".history tbody tr", f"Found well {HOSTILE}")
    page.click("#export")
    file = page.downloads / "pentone-history.csv"
    wait_for(file.exists, "the export")
    rows = list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))
    assert (rows[0]["type"], rows[0]["note"]) == ("ALARM_CLOSED", f"'=Found well {HOSTILE}")
    assert rows[0]["alarm"] == rows[-1]["alarm"] != "" and not page.texts("img[src=x]")


def test_workers_points_and_rules_are_worked_from_the_desk(protected, site, console, browsers):
    page = browsers().sign_in(console, "dan")
    page.go_to("alarms")
    page.see(".workers", "Polled: 0 of 500")
    page.type("#worker-search", "599")
    page.click("[data-worker='599'] button", "Switch on")
    page.see(".alarm-banner", "599")
    page.type("#worker-search", "\b")
    page.see(".workers tbody tr:first-child", "Does not answer")
    page.click("[data-worker='599'] button", "Switch off")
    page.click(".workers .question button", "Switch off")
    page.see(".workers", "Polled: 0 of 500")

    assert page.texts(".rules button") == [HOSTILE]
    page.click(".rules button")
    page.see("[data-point=siren] .tag", "On")
    page.see(".alarm-banner .more", "1")
    page.click("[data-point=siren] button", "Switch off")
    page.see("[data-point=siren] .tag", "Off")

    # A second click, just as the next alarm appears, does nothing.
    page.script("new MutationObserver(() => "
                "document.querySelector('.alarm-banner button')?.click())"
                ".observe(document.querySelector('.console'), {childList: true})")
    page.click(".alarm-banner button", "Acknowledge")
    page.see(".alarm-banner", HOSTILE)
    page.click("[data-point=siren] button", "Switch on")
    page.see("[data-point=siren] .tag", "On")
    assert len(site.events("ALARM_ACKNOWLEDGED")) == 1 and not page.texts("img[src=x]")


def test_a_listener_sees_an_alarm_and_can_change_nothing(protected, site, console, browsers):
    page = browsers().sign_in(console, "lee")
    page.go_to("alarms")
    site.cli("rule", "run", "panic")
    page.see(".alarm-card.waiting", HOSTILE)
    page.see("[data-point=siren] .tag", "On")

    assert not page.texts(".alarm-banner button, .alarm-card button, .two-panels td button, .rules")
    raw, [alarm] = console.page("lee"), site.desk().alarms
    for method, request in [("AcknowledgeAlarm", {"id": alarm.id}), ("RunRule", {"rule": "panic"}),
                            ("CloseAlarm", {"id": alarm.id, "note": "No"}),
                            ("SetPolling", {"worker": "123", "on": True})]:
        assert raw.call(f"CallManager.{method}", **request)["code"] == 7


def test_a_site_without_lines_or_alarms_shows_neither(site, console, browsers):
    page = browsers().sign_in(console, "dan")

    assert page.texts("nav a") == ["Desk", "History", "Traffic", "Health"]
    assert not page.texts(".line-chips, .alarm-banner, .alarm-reminder")


def test_the_commands_work_alarms_and_workers(protected, site):
    assert site.cli("alarm", "list").stdout == "no alarms\n"
    assert "123 (Crew bus) is being polled" in site.cli("worker", "on", "123").stdout
    wait_for(lambda: "OPEN ALARMS: 1" in site.cli("status").stdout, "the alarm")
    workers = site.cli("worker", "list").stdout.splitlines()
    assert len(workers) == 501 and "silent" in workers[24] and "never" in workers[24]
    site.cli("worker", "off", "123")
    site.cli("rule", "run", "panic")
    silent, panic = wait_for(lambda: (
        alarms := json.loads(site.cli("status", "--json").stdout)["alarms"])[1:] and alarms[::-1])

    assert "several" in site.cli("alarm", "acknowledge", check=False).stderr
    early = site.cli("alarm", "close", panic["id"], "-m", "Early", check=False)
    assert "must be acknowledged" in early.stderr
    site.cli("alarm", "acknowledge", silent["id"])
    site.cli("alarm", "close", "--note", "Flat battery")

    assert json.loads(site.cli("alarm", "list", "--json").stdout)["id"] == panic["id"]
    assert "Flat battery" in site.cli("alarm", "list", "--all").stdout
    site.events()
    journal = site.cli("journal", "-n", "0").stdout
    for sentence in ["polling of 123 (Crew bus) is on", "123 (Crew bus) missed the poll",
                     f"ALARM: {HOSTILE}, by rule panic", "was acknowledged by desk main",
                     "was closed by desk main: Flat battery"]:
        assert sentence in journal
