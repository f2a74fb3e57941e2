"""What the page says and does while parts of the site, or of the browser, are missing."""
import signal

from harness import sound, wait_for
from harness.browser import off_air, on_air
from harness.console import open_channels

CUT_OFF_HZ = 350


def test_a_dead_link_shows_unkeys_and_is_caught_up_with(site, console, browsers):
    open_channels(site)
    radio, page = site.radios["1"], browsers().sign_in(console, "dan")
    page.hold_space()
    on_air(radio)
    console.process.send_signal(signal.SIGSTOP)
    page.see(".warning-banner", "Disconnected")
    off_air(radio)
    page.hear(CUT_OFF_HZ, 0.1)

    console.stop(signal.SIGKILL)
    site.radios["2"].call("471245")
    console.start()
    page.see(".emergency-banner", "124 Tow truck")
    page.see(".activity", "Emergency")
    page.see_no(".warning-banner")
    # The space bar is still down.
    page.wait_until_live()
    page.see("#talk", "Hold to talk")
    assert len(site.events("TALK_STARTED")) == 1


def test_calls_go_on_without_the_centre_and_through_another_zone(site, console, browsers):
    wait_for((console.folder / "site.pb").exists, "the site on disk")
    site.postgres.stop()
    site.store.stop()
    console.stop()
    console.start()
    page = browsers().sign_in(console, "dan")
    page.see("#directory", "Tow truck")

    page.click("[data-channel='2'] .mute")
    site.radios["2"].send(sound.whistle(500, 1))
    page.click("[data-channel='2'] .replay")
    page.hear(500, 0.5)

    site.north["call-manager"].stop(signal.SIGKILL)
    page.see(".warning-banner", "Fault in North depot")
    site.radios["2"].call("471243")
    page.click(".call button", "Answer")
    page.see(".call.active")
    page.hold_space()
    on_air(site.radios["2"])
    site.zones["south"]["audio-relay"].stop(signal.SIGKILL)
    page.see(".talk .problem", "No link")
    page.see("[data-channel='2'] .tile-state", "No link")
    page.let_go()

    page.go_to("health")
    page.see(".service-card li", "Configuration and journalFault")
    page.see(".service-card li", "served by South depot")
    page.go_to("history")
    page.see(".history .problem", "The journal cannot be read")
    site.zones["south"]["call-manager"].stop()
    page.see(".warning-banner", "Calls are out of service")
    page.go_to("desk")
    page.hold("[data-channel='1'] .tile-talk")
    on_air(site.radios["1"])
    site.postgres.start()


def test_it_says_when_there_is_no_microphone_or_no_sound(site, console, browsers):
    open_channels(site)
    page = browsers(microphone=False)
    page.driver.get(console.origin + "/icon.svg")
    name, secret = console.cookie("dan").split("=")
    page.driver.add_cookie({"name": name, "value": secret})
    page.driver.get(console.origin)
    page.see(".warning-banner", "No microphone")
    page.see(".warning-banner", "The browser is blocking sound")

    page.click(".warning-banner button", "Turn sound on")
    wait_for(lambda: len(page.texts(".warning-banner")) == 1, "the sound")
    page.hold_space()
    page.see(".talk .problem", "There is no microphone")
    site.radios["1"].send(sound.whistle(500, 1))
    page.hear(500, 0.5)
    assert site.events("TALK_STARTED") == []

    console.user("remove", "dan")
    page.see(".sign-in .problem", "You have been signed out")
    page.hear(CUT_OFF_HZ, 0.1)
