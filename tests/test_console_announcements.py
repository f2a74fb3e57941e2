"""Announcements at a desk, in Chromium, judged by what the lines and the page play."""
import pytest
from harness import sound, wait_for
from harness.browser import MICROPHONE_HZ
from harness.loudspeaker import Loudspeaker
from harness.peers import ModbusDevice
from pentone.v1 import config_store_pb2
from selenium.webdriver import ActionChains, Keys

HOSTILE = "<img src=x onerror=alert(1)>"
LEAVE_HZ, WAIT_HZ, UPLOAD_HZ, WARNING_HZ, FAULT_HZ = 500, 1100, 1500, 1800, 400
SMOKE_COIL, MAINS_COIL = 8, 9


@pytest.fixture
def device(tmp_path):
    with ModbusDevice(tmp_path) as device:
        yield device


@pytest.fixture
def lines(new_site, device):
    config = new_site.config
    lines = Loudspeaker(new_site, "hall", "north"), Loudspeaker(new_site, "depot", "south")
    config["desks"][0]["channels"] += ["hall", "depot"]
    config |= {
        "points": [{"id": name.lower(), "name": name, "zone": "north",
                    "modbus": {"address": device.address, "discrete_input": number}}
                   for number, name in enumerate(["Smoke", "Mains"])],
        "messages": [{"id": "leave", "name": "Leave"}, {"id": "wait", "name": HOSTILE}],
        "areas": [{"id": "front", "lines": ["hall"]}, {"id": "back", "lines": ["depot"]}],
        "area_groups": [{"id": "all", "name": "Everywhere", "areas": ["front", "back"]}],
        "scenarios": [{"id": "1", "name": "Hall fire", "parts": [
            {"targets": ["front"], "steps": [{"message": "leave"}]},
            {"targets": ["depot"], "delay": "6s", "steps": [
                {"message": "wait", "duration": "6s"}, {"message": "leave", "duration": "6s"}]}]}],
        "announcements": {"inputs": [{"point": "smoke", "scenario": "1"}],
                          "fault_inputs": [{"point": "mains", "kind": "mains_lost"}]}}
    return lines


@pytest.fixture
def site(new_site, lines):
    """The recordings come first, since a message without one is a fault."""
    new_site.store.start()
    new_site.wait_until_serving(new_site.store)
    for name, hz in [("leave", LEAVE_HZ), ("wait", WAIT_HZ)]:
        new_site.cli("message", "upload", name, tone_file(new_site, hz))
    new_site.apply()
    for service in new_site.services[1:]:
        service.start()
    new_site.wait_until_ready()
    # Whatever was slow to start has been listed as a fault.
    new_site.cli("announce", "silence")
    return new_site


def tone_file(site, hz):
    sound.write_wav(site.folder / f"{hz}.wav", sound.whistle(hz, 1))
    return site.folder / f"{hz}.wav"


def playing(target):
    return f"[data-target={target}] .playing"


def test_a_dispatcher_pages_starts_messages_and_listens(site, lines, console, browsers):
    (hall, depot), page = lines, browsers().sign_in(console, "dan")
    page.go_to("announcements")
    page.click("[data-target=all] .choose")
    page.hold("#page")
    for line in lines:
        line.wait_for_tone(MICROPHONE_HZ)
    page.see(playing("all"), "MicrophoneControl room")
    page.script("dispatchEvent(new Event('blur'))")
    page.see(playing("all"), "Silent")
    page.let_go()

    page.click("[data-target=all] .choose")
    page.click("[data-target=back] .choose")
    page.choose("#announcement-kind", "Fire message")
    page.choose("#announcement-message", HOSTILE)
    page.click("#announce")
    page.see(".composer .question", HOSTILE)
    assert not site.desk().announcements
    page.click(".composer .question button", "Start")
    depot.wait_for_tone(WAIT_HZ)
    page.see(playing("all"), f"Fire message1 of 2 · {HOSTILE}")
    assert page.seconds_at(WAIT_HZ) == 0 and not page.texts("img[src=x]")
    page.click("[data-target=depot] .listen")
    page.hear(WAIT_HZ, 0.5)
    page.click(".announcement button", "Stop")
    page.click(".announcement .question button", "Stop")
    page.see(".running", "Nothing")
    assert sound.seconds_at(WAIT_HZ, hall.heard()) == 0

    page.choose("#announcement-kind", "Bell")
    page.choose("#announcement-message", "Gong, two strokes")
    page.click("#announce")
    wait_for(lambda: sound.seconds_at(784, depot.heard(), 0.02) > 0.2, "the gong")
    page.choose("#announcement-kind", "Test")
    page.click("#announce")
    page.see(".starting.mild", "Test")
    page.click(".starting button", "Cancel")
    page.see_no(".starting")

    # The key is still down when the connection comes back, and must not page again.
    page.script("document.getElementById('page').focus()")
    ActionChains(page.driver).key_down(Keys.ENTER).perform()
    page.see("#page", "On the air")
    console.stop()
    site.desk(lambda desk: not [line for line in desk.loudspeakers if not line.announcement])
    console.start()
    page.see_no(".warning-banner")
    page.see("#page", "Hold to page")
    page.let_go()
    assert {event.user for event in site.events("ANNOUNCEMENT_STARTED")} == {"dan"}


def test_countdowns_faults_and_scenarios_show_on_every_view(site, lines, device, console, browsers):
    (hall, depot), page = lines, browsers().sign_in(console, "dan")
    device.set_coil(SMOKE_COIL, True)
    page.see(".starting", "EvacuationHall fireSmoke")
    page.see(".starting [role=timer]", "0:2")
    assert page.script("return document.querySelector('.starting').offsetHeight") < 80
    page.hear(WARNING_HZ, 0.2)
    assert "EVACUATION: Hall fire" in page.driver.title
    page.click(".starting button", "Cancel")
    page.see(".alarm-reminder", "Deferred, 0:5")
    device.set_coil(SMOKE_COIL, False)
    page.see_no(".alarm-reminder")
    assert len(hall.samples()) == 0

    device.set_coil(MAINS_COIL, True)
    page.see(".warning-banner", "Mains · mains lost")
    page.hear(FAULT_HZ, 0.2)
    page.click(".warning-banner button", "Silence")
    page.go_to("announcements")
    page.see(".faults li", "MainsSilenced")
    device.set_coil(MAINS_COIL, False)
    page.see(".faults", "None")

    page.click(".segments button", "Scenarios")
    steps = page.script("return [...document.querySelectorAll('.track li')].map((e) => e.title)")
    assert steps == [
        "Leave · from 0:00", "Silence · 0:00 – 0:06", f"{HOSTILE} · 0:06 – 0:12",
        "Leave · 0:12 – 0:18", "Repeats · from 0:18"]
    page.click(".scenario button", "Rehearse")
    page.click(".scenario .question button", "Rehearse")
    page.see(".announcement", "Rehearsal ×4")
    for step in (HOSTILE, "Leave", HOSTILE):
        page.see(".timeline dl > :last-child [aria-current]", step)
    depot.wait_for_tone(WAIT_HZ)
    page.click(".announcement button", "Stop")
    page.see_no(".needle")

    hall.clear()
    page.click(".scenario button", "Evacuate")
    page.see(".scenario .question", "This is no rehearsal")
    assert not site.desk().announcements
    page.click(".scenario .question button", "Evacuate")
    hall.wait_for_tone(LEAVE_HZ)
    page.go_to("history")
    page.see(".alarm-reminder", "EvacuationHall firePlaying for")


def test_an_admin_keeps_the_library(site, console, browsers):
    def stored():
        request = config_store_pb2.GetSiteRequest(with_subscribers=True)
        return site.config_store().GetSite(request).site

    def upload(path):
        page.driver.find_element("css selector", "[type=file]").send_keys(str(path))

    def confirm(action):
        page.click(".message-form button", action)
        page.click(".message-form .question button", action)

    before, page = stored(), browsers().sign_in(console, "ann")
    page.go_to("announcements")
    page.click(".segments button", "Messages")
    page.click("[data-message=leave] .edit")
    confirm("Delete the recording")
    page.see(".message-form .problem", "has no text")
    confirm("Remove")
    page.see(".message-form .problem", "scenarios[0].parts[1].steps[1].message")
    page.click(".message-form button", "Close")

    page.click("#add-message")
    page.type("[name=id]", "leave\n")
    page.see(".message-form .problem", "Another message has this id")
    page.type("[name=id]", "closing")
    page.type("[name=text]", f"We close {HOSTILE}")
    page.click(".message-form button", "Save")
    page.see("[data-message=closing]", f"We close {HOSTILE}Spoken text")
    page.click("[data-message=closing] .edit")
    for size, reason in [(5_999_000, "audio"), (6_000_001, "over 6 MB")]:
        (site.folder / "broken.mp3").write_bytes(bytes(size))
        upload(site.folder / "broken.mp3")
        page.see(".message-form .problem", reason)
    upload(tone_file(site, UPLOAD_HZ))
    page.see(".message-form fieldset", "1 s · ann")
    page.click(".message-form button", "Close")
    page.click("[data-message=closing] .replay")
    page.hear(UPLOAD_HZ, 0.7)

    page.click("[data-message=closing] .edit")
    page.type("[name=text]", "Mine")
    theirs = site.cli("config", "export").stdout.replace("We close", "Theirs")
    revision = int(site.cli("config", "apply", "-", input=theirs).stdout.split()[-1])
    wait_for(lambda: console.metric("pentone_site_revision") == revision, "the other change")
    page.click(".message-form button", "Save")
    page.see(".message-form .problem", "changed this to: Theirs")
    confirm("Remove")
    page.see("[data-message=leave]", "Recording")
    page.see_no("[data-message=closing]")
    assert stored() == before and not page.texts("img[src=x]")


def test_a_listener_watches_and_listens_and_can_change_nothing(site, console, browsers):
    page = browsers().sign_in(console, "lee")
    page.go_to("announcements")
    site.cli("announce", "scenario", "1")
    page.see(playing("hall"), "EvacuationLeave")
    page.click("[data-target=hall] .listen")
    page.hear(LEAVE_HZ, 0.5)
    for part, shown in [("Areas", ".targets"), ("Scenarios", ".needle"), ("Messages", ".replay")]:
        page.click(".segments button", part)
        page.see(shown)
        assert not page.texts(".composer, .choose, .edit, .scenario button, .announcement button")

    raw = console.page("lee")
    assert raw.press("hall")["reason"] == "NOT_ALLOWED"
    for method, request in [
            ("CallManager.StartAnnouncement", {"kind": "BELL", "targets": ["hall"]}),
            ("CallManager.StopAnnouncement", {"id": "scenario.1"}),
            ("CallManager.SilenceFaults", {}), ("ConfigStore.DeleteMessageAudio", {"id": "wait"}),
            ("ConfigStore.UploadMessageAudio", {"id": "wait"})]:
        assert raw.call(method, **request)["code"] == 7
    # A page gets the audio of the line that it asks for, and of no other.
    assert raw.audio == []
    raw.send(monitor="hall")
    assert wait_for(lambda: raw.audio, "the line's audio")[0].startswith(b"\4hall")
