"""History, traffic, health, the admin's views, and a large site, in Chromium."""
import csv
import re
import time

from harness import ROOT, sound, wait_for
from harness.console import enlarge
from pentone.v1 import config_store_pb2, journal_pb2
from test_demo import Demo

FORMULA = '=HYPERLINK("x");@sum'


def stored_site(site):
    request = config_store_pb2.GetSiteRequest(with_subscribers=True)
    return site.config_store().GetSite(request)


def test_the_demos_link_opens_a_live_console(browsers):
    with Demo() as demo:
        page = browsers()
        page.driver.get(demo.process.stdout.readline().split()[-1])
        page.see(".call", "Crew bus")
        assert "password" not in page.driver.current_url
        page.click("#user-menu")
        for language, calls in [("Русский", "Вызовы"), ("Deutsch", "Rufe"), ("Français", "Appels")]:
            page.choose("#language", language)
            page.see(".calls h2", calls)
            page.click("#user-menu")
        page.click(".menu button", "Se déconnecter")
        page.see(".sign-in")
        page.driver.refresh()
        page.see(".sign-in", "Mot de passe")


def test_every_translation_fills_in_what_the_english_does():
    source = "".join(file.read_text() for file in ROOT.glob("gateways/console/page/text/*.ts"))
    entries = [re.findall(r'"([^"]*)"', texts)
               for texts in re.findall(r"^  \S+: \[(.*?)\],$", source, re.DOTALL | re.MULTILINE)]

    assert len(entries) > 300
    for texts in entries:
        assert len({frozenset(re.findall(r"{\w+}", text)) for text in texts}) == 1, texts


def test_history_is_filtered_exported_as_text_and_charted(site, console, browsers):
    site.journal().AppendEvents(journal_pb2.AppendEventsRequest(events=[
        {"id": str(n), "time": {"seconds": int(time.time()) - 7200}, "type": "CALL_RECEIVED",
         "channel": "2" if n else "1", "subscriber": "124" if n else "007",
         "subscriber_name": FORMULA if n else "Дежурный"} for n in range(1201)]))
    page = browsers().sign_in(console, "lee")
    site.radios["1"].send(sound.whistle(500, 1))
    page.hear(500, 0.5)
    page.go_to("history")
    page.choose("#history-group", "Recordings")
    wait_for(lambda: len(page.texts("tbody tr")) == 1, "the recording")
    page.forget_sound()
    page.click("tbody .replay")
    page.hear(500, 0.5)

    page.choose("#history-group", "Calls")
    page.click("#export")
    file = page.downloads / "pentone-history.csv"
    wait_for(lambda: file.exists() and file.stat().st_size, "the download")
    with file.open(encoding="utf-8-sig", newline="") as text:
        rows = list(csv.DictReader(text))
    assert len(rows) == 1201
    assert {row["subscriber_name"] for row in rows} == {"Дежурный", "'=HYPERLINK(\"x\");'@sum"}
    page.type("#history-number", "007")
    wait_for(lambda: page.texts("tbody bdi") == ["007 Дежурный"], "the filter")

    page.go_to("traffic")
    wait_for(lambda: page.texts(".heat-map [role=row]") == ["South yard1,200", "North yard1"])
    assert len(page.texts(".bar")) == 24 and len(page.texts(".bar:has(i)")) == 1


def test_health_tests_links_and_switches_receivers_and_points(site, console, browsers):
    site.add_channel("hill", receiver_for="1")
    site.config["points"] = [{"id": "gate", "zone": "north", "output": True}]
    site.apply()
    page = browsers().sign_in(console, "dan")
    assert page.texts(".tile strong") == ["North yard", "South yard"]
    page.go_to("health")
    page.see(".health .tag", "Everything works")
    page.click("[data-channel='2'] .link-test button")
    page.see("[data-channel='2'] .link-test", "20/20 · 100 %")
    page.click("[data-channel='2'] .test-tone")
    page.see("[data-channel='2']", "Transmitting")

    page.choose("[data-channel='hill'] select", "Muted")
    page.choose("[data-channel='1'] select", "Disabled")
    page.click(".question button", "Disable")
    page.click(".points button", "Switch on")
    page.see(".points button", "Switch off")
    page.go_to("desk")
    page.see("[data-channel='1'] .tag", "Receiver disabled")
    assert [(event.channel, event.reason, event.user) for event in site.events("RECEIVER_CHANGED")
            ] == [("hill", "MUTED", "dan"), ("1", "DISABLED", "dan")]


def test_an_admin_edits_subscribers_and_loses_nothing_to_an_error(site, console, browsers):
    page = browsers().sign_in(console, "ann")
    page.go_to("subscribers")
    page.click("#add-subscriber")
    page.type("[name=number]", "12")
    page.type("[name=name]", "Night bus")
    page.click(".chip", "South yard")
    page.click("form button", "Save")
    page.see(".side-form .problem", "has 2 digits")
    page.driver.refresh()
    page.type("[name=number]", "126\n")
    page.see("tbody tr", "126Night busSouth yard")

    page.click("[aria-label='Edit 126']")
    page.type("[name=name]", "Owl bus")
    site.config_store().UpdateSubscriber(config_store_pb2.UpdateSubscriberRequest(
        subscriber={"number": "126", "name": "Late bus"}))
    page.click("form button", "Save")
    page.see(".side-form .problem", "changed this to: Late bus")
    page.click("form button", "Save")
    page.see("tbody tr", "126Owl bus")

    page.see_no(".side-form")
    page.click("[aria-label='Edit 118']")
    page.click("form button", "Remove")
    page.click(".question button", "Remove")
    page.see(".notice", "118 is removed")
    assert [each.number for each in stored_site(site).site.subscribers] == [
        "123", "124", "125", "126"]


def test_an_admin_checks_compares_applies_and_rolls_back_the_site(site, console, browsers):
    page = browsers().sign_in(console, "ann")
    page.go_to("site")

    def replace(old, new):
        start = page.see("#site-text", old).index(old)
        page.script("const editor = document.querySelector('#site-text'); editor.focus();"
                    "editor.setSelectionRange(...arguments)", start, start + len(old))
        page.keys(new)
        page.click("#check")
    replace("name: Demo bus company", "nane: Автопарк")
    page.see(".site-problems", "Line 1 nane")
    assert page.texts("#apply") == []
    page.driver.refresh()
    replace("nane", "name")
    page.see(".changes", "Demo bus company -> Автопарк")

    site.config["calls"]["ring_time"] = "45s"
    site.apply()
    page.see(".site > .problem", "has changed since you began")
    page.click("#apply")
    page.see(".side-form .problem", "revision")
    page.click("#check")
    page.see(".changes", "ring_time")
    page.type("#site-comment", "New name")
    page.click("#apply")
    page.see(".brand", "Автопарк")
    applied = stored_site(site)
    assert (applied.revision.user, applied.revision.comment) == ("ann", "New name")
    assert len(applied.site.subscribers) == 4

    page.click(".segments button", "Revisions")
    page.click("[data-revision='2'] button")
    page.see(".comparison", "Автопарк -> Demo bus company")
    page.click(".comparison button", "Roll back")
    page.click(".question button", "Roll back")
    page.see(".brand", "Demo bus company")
    assert stored_site(site).site.calls.ring_time.seconds == 45


def test_fifty_channels_and_100000_subscribers_make_a_small_page(site, console, browsers):
    enlarge(site, channels=50, subscribers=100_000)
    page = browsers().sign_in(console, "dan")
    page.see(".list-foot", "50 of 100,000")
    page.type("#directory-search", "radio 99998")
    wait_for(lambda: page.texts("#directory .number") == ["99998"], "the search")
    site.radios["1"].send_code("4754321")
    page.see(".call.ringing", "54321 Radio 54321")

    assert len(page.texts(".tile")) == 50
    assert page.script("return document.querySelectorAll('*').length") < 3000
