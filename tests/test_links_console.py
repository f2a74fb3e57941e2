"""Links and messages between zones, at desks in Chromium."""
import csv
import signal
import time

import pytest
from harness import wait_for
from harness.radio import passes

HOSTILE = "<img src=x onerror=alert(1)> Мост закрыт"
MESSAGE_HZ = 1900
NORTH_YARD, WORKSHOP = "North yard (North depot)", "Workshop (North depot)"
SOUTH_YARD, AIRPORT = "South yard (South depot)", "Airport (South depot)"


@pytest.fixture
def site(new_site):
    """One traffic channel. Desk `main` has every channel, `yard` the north's, `far` the south's."""
    for channel, zone, name in [("3", "north", "Workshop"), ("4", "south", "Airport")]:
        new_site.add_channel(channel, zone)
        new_site.config["channels"][-1]["name"] = name
    new_site.config["links"] = {"traffic_channels": 1}
    new_site.config["calls"]["emergency_interval"] = "2s"
    new_site.config["desks"] = [
        {"id": "main", "name": "Control room", "zone": "north"},
        {"id": "yard", "name": "Yard office", "channels": ["1", "3"]},
        {"id": "far", "name": "Far office", "channels": ["2", "4"]}]
    new_site.start()
    return new_site


@pytest.fixture
def seat(console, browsers):
    def sit(user, desk, view="desk"):
        page = browsers().sign_in(console, user)
        page.choose("#desk-choice", desk)
        page.wait_until_live()
        page.go_to(view)
        return page
    return sit


def lose_the_centre(site):
    site.store.stop(signal.SIGKILL)
    site.postgres.stop(signal.SIGQUIT)


def open_link(page, origin, to, priority="Normal priority"):
    page.click(".link-form .segments button", "Voice")
    for field, choice in [("from", origin), ("to", to), ("priority", priority)]:
        page.choose(f"#link-{field}", choice)
    page.click("#link-submit")


def send(page, to, text, priority="Normal priority"):
    page.choose("#link-to", to)
    page.choose("#link-priority", priority)
    page.type("#link-text", text)
    page.click("#link-submit")
    wait_for(lambda: page.texts("#link-text") == [""], "the message to be taken")


def test_a_voice_link_is_opened_refused_forced_and_released_without_the_centre(site, seat):
    north, south = seat("dan", "Yard office", "links"), seat("ann", "Far office")
    lose_the_centre(site)
    assert north.texts("#link-priority option")[-1] == "High priority"

    open_link(north, NORTH_YARD, SOUTH_YARD)
    assert north.texts("#link-to option") == [SOUTH_YARD, AIRPORT]
    card = north.see(".current .link-card", "Connected")
    assert f"{NORTH_YARD} ↔ {SOUTH_YARD}" in card and "Duplex · Traffic channel 1" in card
    south.see("[data-channel='2'] .tag", "North yard")
    passes(site.radios["1"], site.radios["2"], 500)

    open_link(north, WORKSHOP, AIRPORT)
    north.see(".earlier .link-card .tag", "Network busy")
    north.see(".notice.failed", "Voice link · Network busy")

    north.choose("#link-mode", "Simplex")
    open_link(north, WORKSHOP, SOUTH_YARD, "High priority")
    south.see(".notice.failed", "Link ended · Forced release")
    south.see("[data-channel='2'] .tag", "Workshop")
    north.see(".earlier .link-card .tag", "Forced release")
    assert "High priority · Simplex" in north.see(".current .link-card", "Connected")
    assert north.texts("#link-priority :checked") == ["Normal priority"]

    south.go_to("links")
    south.click(".current button", "Release")
    north.see(".earlier .link-card .tag", "Released")
    north.see_no(".current .link-card")


def test_messages_show_and_sound_on_every_view_without_the_centre(site, seat):
    north, south = seat("ann", "Yard office", "links"), seat("dan", "Far office", "health")
    lose_the_centre(site)

    send(north, SOUTH_YARD, HOSTILE)
    north.see(".earlier .link-card .tag", "Delivered")
    assert south.see(".message-banner.ordinary blockquote") == HOSTILE
    south.hear(MESSAGE_HZ, 0.05)
    assert south.driver.title.startswith("Message: Yard office")

    send(north, "South depot", "Fire in the tunnel", "Emergency")
    banner = south.see(".message-banner.alarm-banner", "Fire in the tunnel")
    assert "Emergency message" in banner and "+1 more" in banner
    assert south.driver.title.startswith("⚠ EMERGENCY MESSAGE")
    south.go_to("links")
    south.see(".link-card.unread", HOSTILE)
    south.forget_sound()
    south.hear(MESSAGE_HZ, 0.2)

    south.click(".message-banner button", "Mark as read")
    south.see_no(".message-banner")
    time.sleep(1)
    south.forget_sound()
    time.sleep(2.5)
    assert south.seconds_at(MESSAGE_HZ) == 0

    send(north, "All other zones", "Roads are clear")
    north.see(".earlier .link-card .tag", "Sent")
    south.see(".link-card.unread", "Roads are clear")
    assert south.texts("nav [href='#links'] .count") == ["2"]
    south.click(".link-card.unread button")
    wait_for(lambda: south.texts(".link-card.unread blockquote") == ["Roads are clear"], "one left")
    assert not north.texts("img[src=x]") and not south.texts("img[src=x]")

    site.zones["south"]["call-manager"].stop(signal.SIGKILL)
    send(north, AIRPORT, "Anybody there?")
    north.go_to("desk")
    north.see(".notice.failed", "Message · Busy or off")


def test_a_patch_and_a_call_say_that_they_lack_a_link(site, seat):
    page = seat("ann", "Control room")
    page.click("[data-channel='2'] .tile-check")
    page.click(".channels button", "Patch")
    page.see(".patch:not(.awaits-link)", "North yard + South yard")
    page.click("[data-channel='2'] .tile-check")
    page.see("#talk", "South yard")

    site.cli("link", "open", "3", "2", "--priority", "high", "--desk", "main")
    page.see(".patch.awaits-link", "Waiting for a link")
    page.see("[data-channel='1'] .tag", "Waiting for a link")
    assert "South yard" not in page.see("#talk", "North yard")
    site.cli("link", "close", "--desk", "main")
    page.see(".patch:not(.awaits-link)")
    page.click(".patch button")
    page.see_no(".patch")

    site.radios["2"].call("471243")
    page.click(".call button", "Answer")
    page.go_to("links")
    assert "Call" in page.see(".current .link-card", "Connected")
    assert not page.texts(".current button")
    open_link(page, WORKSHOP, SOUTH_YARD, "Urgent")
    page.see(".call.ended", "No link between the zones · Forced release")
    page.click(".current button", "Release")
    page.see_no(".current .link-card")

    page.go_to("desk")
    page.see(".activity li", "No link between the zones (Forced release)")
    site.zones["south"]["call-manager"].stop(signal.SIGKILL)
    # If the last release went unanswered, its channel counts as busy for up to 1.6 s.
    time.sleep(2)
    page.click("[data-channel='1'] .tile-name")
    page.click("[data-channel='2'] .tile-check")
    page.click(".channels button", "Patch")
    page.see(".notice.failed", "Patch ended · Busy or off")
    page.see(".activity li", "No link between the zones · Busy or off")
    page.see_no(".patch")


def test_the_history_has_messages_and_a_listener_only_reads(site, seat):
    north, south = seat("dan", "Yard office", "links"), seat("lee", "Far office", "links")
    north.choose("#link-to", "South depot")
    north.script("document.getElementById('link-text').focus();"
                 "document.execCommand('insertText', false, 'я'.repeat(1001))")
    north.see(".link-form .note.bad", "1,001 / 1,000")
    assert north.texts("#link-submit:disabled")
    send(north, "South depot", "=1+1")
    south.see(".link-card.unread", "=1+1")
    assert not south.texts(".link-form, .link-card button")

    north.go_to("history")
    north.choose("#history-group", "Links")
    assert "Delivered · → South depot · =1+1" in north.see(".history tr", "Sending ended")
    assert "← Yard office (North depot) · =1+1" in north.see(".history tr", "Message received")
    north.click("#export")
    file = north.downloads / "pentone-history.csv"
    wait_for(file.exists, "the export")
    rows = {row["type"]: row for row in csv.DictReader(file.read_text("utf-8-sig").splitlines())}
    assert [rows["LINK_REQUESTED"][column] for column in ("peer", "link_kind", "note", "user")] == [
        "south", "MESSAGE", "'=1+1", "dan"]

    south.click("#user-menu")
    for language, unread in [("Русский", "Не прочитано"), ("Deutsch", "Ungelesen"),
                             ("Français", "Non lu")]:
        south.choose("#language", language)
        south.see(".link-card .tag", unread)
        south.click("#user-menu")

    del site.config["links"], site.config["desks"][0]["zone"]
    site.apply()
    north.see_no("nav [href='#links']")
    assert south.texts(".link-card.unread blockquote") == ["=1+1"]
