"""The telephone at a desk, in Chromium and on the command line, with baresip at the other end."""
import csv
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import sound, wait_for
from harness.browser import MICROPHONE_HZ
from harness.sip import Softphone, Trunk

HOSTILE = "<img src=x onerror=alert(1)>"
TELEPHONE_HZ = 450


@pytest.fixture
def trunk(new_site):
    trunk = Trunk(new_site)
    for desk in new_site.config["desks"]:
        desk["channels"] += ["line1", "line2"]
    new_site.config["phone_patches"] = [{
        "id": "office", "name": "Office", "lines": ["line1", "line2"], "channels": ["1"],
        "day": {"mode": "desk"}, "limits": {"silence": "0s"}}]
    new_site.config["speed_dials"] = [{"entry": 1, "number": "555-1234", "name": HOSTILE}]
    return trunk


@pytest.fixture
def phone(trunk, site):
    with Softphone(trunk) as phone:
        yield phone


def hears(phone, hz):
    wait_for(lambda: len(phone.heard()) and sound.seconds_at(hz, phone.heard()) >= 0.3,
             f"{hz} Hz at the telephone")


def test_a_caller_rings_is_answered_and_is_put_through(phone, site, console, browsers):
    radio, page = site.radios["1"], browsers().sign_in(console, "dan")
    assert page.texts(".line-chip span") == ["Idle", "Idle"] and len(page.texts(".tile")) == 2
    phone.dial()
    page.see(".call.phone.ringing", HOSTILE)
    page.hear(TELEPHONE_HZ, 0.3)
    assert page.driver.title.startswith("Telephone: ")

    page.click(".call.phone button", "Answer")
    phone.wait_until_connected()
    page.see("#talk", "5551234")
    page.hold_space()
    hears(phone, MICROPHONE_HZ)
    page.let_go()
    phone.say(sound.whistle(600, 1.5))
    page.hear(600, 0.5)
    assert not radio.transmissions and not radio.keyed

    page.click(".call.phone button", "Put through")
    page.see("[data-channel='1'] .tag", "5551234")
    page.see("#talk", "North yard")
    phone.say(sound.whistle(900, 1.5))
    page.hear(900, 0.5)
    wait_for(lambda: sound.seconds_at(900, radio.heard_so_far()) >= 0.5, "the caller on the air")
    page.go_to("phone")
    page.see(".lines", "On the radio")
    page.click(".lines button", "Take over")
    page.see(".call.phone.active")
    page.go_to("desk")
    page.keys("#")
    phone.wait_until_ended()
    page.see(".call.phone.ended", "Hung up")

    page.go_to("history")
    page.choose("#history-group", "Telephone")
    page.see(".history tbody tr", "Phone call ended")
    page.click("#export")
    file = page.downloads / "pentone-history.csv"
    wait_for(file.exists, "the export")
    last = next(csv.DictReader(file.read_text("utf-8-sig").splitlines()))
    assert (last["type"], last["number"], last["user"]) == ("PHONE_CALL_ENDED", "5551234", "dan")
    assert last["line"] in ("line1", "line2") and not page.texts("img[src=x]")


def test_an_admin_stores_a_number_dials_it_and_switches_to_night(phone, site, console, browsers):
    page = browsers().sign_in(console, "ann")
    page.go_to("phone")
    page.click(".speed-dials [aria-label='Edit 1']")
    page.click(".speed-dial-form button", "Remove")
    page.click(".question button", "Remove")
    page.click("#add-speed-dial")
    page.type("[name=number]", "call me\n")
    page.see(".speed-dial-form .problem", "no telephone number")
    page.type("[name=name]", "Doctor")
    page.type("[name=number]", "(555) 12-34\n")
    page.click(".speed-dials button", "Doctor")
    assert len(page.texts(".speed-dials li")) == 1
    page.click(".phone-dial button")

    assert phone.wait_until_rung() == "5551234"
    page.see(".call.phone", "Dialling")
    phone.answer()
    page.see(".call.phone.active", "Doctor")
    page.hold_space()
    hears(phone, MICROPHONE_HZ)
    page.let_go()
    phone.hang_up()
    page.see(".call.phone.ended", "The other end hung up")
    page.type("#phone-number", "999\n")
    page.see(".call.phone.ended", "999")

    page.click(".day-or-night button", "Night")
    page.see(".day-or-night [aria-pressed=true]", "Night")
    assert [(event.reason, event.user) for event in site.events("PHONE_MODE_CHANGED")] == [
        ("NIGHT", "ann")]
    page.go_to("health")
    page.see("tr[data-channel=line1]", "Telephone")
    assert page.texts("[data-channel='1'] .test-tone")
    assert not page.texts("[data-channel=line1] .test-tone")
    site.north["phone-gateway"].stop()
    page.go_to("desk")
    page.see(".line-chip", "No link")


def test_a_listener_sees_a_call_and_neither_hears_nor_touches_it(phone, site, console, browsers):
    page = browsers().sign_in(console, "lee")
    page.go_to("phone")
    phone.dial()
    page.see(".lines", "Ringing")
    assert not page.texts(".call button, .lines button, .day-or-night button, .phone-dial, "
                          "#add-speed-dial")

    site.cli("phone", "answer", "--desk", "yard")
    page.see(".lines", "Yard office")
    phone.say(sound.whistle(600, 1))
    threading.Thread(target=site.radios["1"].send, args=[sound.whistle(800, 2)]).start()
    page.hear(800, 1.5)
    assert page.seconds_at(600) < 0.1
    raw, [call] = console.page("lee"), site.desk().phone_calls
    for method, request in [("CallManager.EndPhoneCall", {"id": call.id}),
                            ("CallManager.SetNight", {"phonePatch": "office", "night": True}),
                            ("ConfigStore.DeleteSpeedDial", {"entry": 1})]:
        assert raw.call(method, **request)["code"] == 7


def test_the_commands_work_the_lines(phone, site):
    phone.dial()
    wait_for(lambda: "ringing" in site.cli("phone", "status").stdout, "the ringing")
    assert "with desk main" in site.cli("phone", "answer").stdout
    assert "with channel 1" in site.cli("phone", "connect", "1").stdout
    assert "name one" in site.cli("phone", "hangup", check=False).stderr
    site.cli("phone", "hangup", "5551234")
    phone.wait_until_ended()

    with ThreadPoolExecutor() as pool:
        dial = pool.submit(site.cli, "phone", "dial", "--speed-dial", "1", "--json")
        phone.answer()
    assert json.loads(dial.result().stdout)["state"] == "CONNECTED"
    site.cli("phone", "hangup")
    assert "999: failed" in site.cli("phone", "dial", "999", check=False).stderr
    site.cli("phone", "night", "on")

    assert "office: night" in site.cli("phone", "status").stdout
    site.events()
    journal = site.cli("journal").stdout
    for sentence in ["telephone call from 5551234 to 100 on line",
                     "5551234 is through to desk main",
                     "5551234 is through to channel 1", "dialling 999 on line",
                     "s: ended by desk", "telephone patch office switched to night"]:
        assert sentence in journal
