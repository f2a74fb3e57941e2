"""A dispatcher's work in Chromium, against the real services."""
import threading

from harness import sound, wait_for
from harness.browser import off_air, on_air
from harness.console import open_channels
from harness.desk import Floor, Headset
from pentone.v1.priority_pb2 import PRIORITY_URGENT

HOSTILE = "<img src=x onerror=alert(1)>"
RING_HZ, EMERGENCY_HZ, REFUSAL_HZ, GROUP_HZ, WARNING_HZ = 660, 1400, 300, 590, 980


def test_it_answers_a_call_and_speech_goes_both_ways(site, console, browsers):
    radio, page = site.radios["1"], browsers().sign_in(console, "dan")
    radio.call("471233")
    page.see(".call.ringing", "123 Crew bus")
    page.hear(RING_HZ, 0.1)

    page.hold_space()
    on_air(radio)
    page.see("[data-channel='1'] .talker", "Control room")
    page.let_go()
    off_air(radio)
    threading.Thread(target=radio.send, args=[sound.whistle(500, 2)]).start()
    page.see("[data-channel='1'] .tile-state", "Receiving")
    page.see("[data-channel='1'] .meter [style*='scaleX(0']")
    page.hear(500, 1)

    page.see("[data-channel='1'] .tile-state", "Idle")
    radio.call("471183")
    page.see(".call.active .joined", "118 Director")
    page.see(".call.active [role=timer]", "left")
    page.keys("#")
    page.see(".call.ended", "Hung up")
    assert {event.user for event in site.events("CALL_ANSWERED", "TALK_STARTED")} == {"dan"}


def test_two_desks_see_one_call_with_a_hostile_name_and_one_gets_it(site, console, browsers):
    site.config["subscribers"][1]["name"] = HOSTILE
    site.apply()
    pages = [browsers().sign_in(console, name) for name in ("dan", "yan")]
    site.radios["1"].call("471233")
    for page in pages:
        page.see(".call.ringing", HOSTILE)
    # Both click at one moment.
    moment = pages[0].script("return Date.now() + 700")
    for page in pages:
        page.script("const button = document.querySelector('.call button');"
                    "setTimeout(() => button.click(), arguments[0] - Date.now())", moment)

    wait_for(lambda: all(page.texts(".call.active") for page in pages), "the session")
    [answer] = site.events("CALL_ANSWERED")
    winner, loser = pages if answer.desk == "main" else reversed(pages)
    winner.see(".call.active button", "End")
    loser.see(".call.elsewhere", "Taken by")
    loser.hold_space()
    loser.see(".talk .problem", "Another desk has the call")
    loser.hear(REFUSAL_HZ, 0.2)
    for place in (".tag", ".entries", ".activity", ".addressee"):
        winner.see(place, HOSTILE)
    winner.go_to("history")
    winner.see("tbody", HOSTILE)
    assert winner.texts("img[src='x']") == [] and pages[1].texts("#desk-choice") == []


def test_an_emergency_cuts_talk_off_and_sounds_in_a_background_tab(site, console, browsers):
    site.config["calls"]["emergency_interval"] = "2s"
    open_channels(site)
    radio, page = site.radios["1"], browsers().sign_in(console, "dan")
    page.click("[data-channel='1'] .mute")
    page.hold("#talk")
    on_air(radio)
    radio.send_code("471255")
    page.see(".talk .problem", "Cut off by a higher priority")
    page.see("#talk", "Not on the air")
    page.let_go()
    page.hold_space()
    page.see(".talk .problem", "Accept the emergency first")
    page.let_go()
    assert "EMERGENCY: 125 Duty car" in page.driver.title

    console_tab = page.driver.current_window_handle
    page.script("""const channel = new BroadcastChannel('test');
        document.onvisibilitychange = () => heard.length = 0;
        channel.onmessage = () => channel.postMessage(document.hidden ? heard : [])""")
    page.driver.switch_to.new_window("tab")
    page.driver.get(console.origin + "/signed-in")
    page.script("""window.heard = []; window.channel = new BroadcastChannel('test');
        channel.onmessage = ({data}) => window.heard = data;
        setInterval(() => channel.postMessage(0), 300)""")
    page.hear(EMERGENCY_HZ, 1.2)
    page.driver.switch_to.window(console_tab)

    page.go_to("traffic")
    page.see(".emergency-banner", "Emergency125 Duty car")
    page.click(".emergency-banner button")
    page.see_no(".emergency-banner")
    radio.send(sound.whistle(500, 1))
    page.hear(500, 0.5)


def test_whatever_could_hide_the_release_lets_go_of_the_key(site, console, browsers):
    open_channels(site)
    radio, page = site.radios["1"], browsers().sign_in(console, "dan")
    page.touch("#talk")
    on_air(radio)
    page.touch()
    off_air(radio)

    console_tab = page.driver.current_window_handle
    page.hold_space()
    on_air(radio)
    page.driver.switch_to.new_window("tab")
    off_air(radio)
    page.driver.switch_to.window(console_tab)
    page.see(".talk .problem", "you left the window")
    page.let_go()

    page.hold("[data-channel='1'] .tile-talk")
    on_air(radio)
    page.script("dispatchEvent(new Event('blur'))")
    off_air(radio)
    page.let_go()

    page.hold_space()
    on_air(radio)
    page.script("for (const end = Date.now() + 3000; Date.now() < end; );")
    page.see(".talk .problem", "the page stopped responding")
    off_air(radio)
    assert [event.reason for event in site.events("TALK_ENDED")] == ["RELEASED"] * 4


def test_the_keypad_dials_picks_calls_back_and_sends_fixed_calls(site, console, browsers):
    site.config["calls"]["answer_time"] = "20s"
    site.apply()
    north, south = site.radios["1"], site.radios["2"]
    page = browsers().sign_in(console, "dan")
    page.keys("9a12d")
    page.see(".notice", "Enter a 3-digit number")
    page.keys("4")
    page.see(".addressee", "Tow truckon South yard")
    page.keys("d")
    south.wait_for_code("481248")
    south.send_code("471246")
    page.see(".call.active", "124 Tow truck")
    page.keys("#")
    page.see_no(".call.active")

    north.call("471233")
    north.call("471183")
    page.keys("c")
    page.see("#missed", "Crew bus")
    page.keys("\ue015d")
    north.wait_for_code("481238")
    page.see(".call.calling")
    page.keys("##")
    page.see_no(".call.calling")

    page.keys("bbdut")
    wait_for(lambda: page.texts("#directory .number") == ["125"], "the search")
    page.keys("\ue015")
    page.see(".addressee", "Duty car")
    page.keys("#*1\ue015")
    north.wait_for_code(sound.tones_of("99901"))
    assert page.script("return document.querySelector('.talk [type=range]').value") == "70"
    page.keys("125d")
    north.wait_for_code("481258")
    assert [event.subscriber for event in site.events("CALL_PLACED")] == ["124", "123", "125"]


def test_it_talks_on_several_channels_patches_them_and_switches_profile(site, console, browsers):
    site.config["desks"][0]["profiles"] = [{"name": "Night", "channels": ["2"],
                                            "directory": ["124"]}]
    open_channels(site)
    north, south = site.radios["1"], site.radios["2"]
    page = browsers().sign_in(console, "dan")
    page.click("[data-channel='2'] .tile-check")
    page.hold_space()
    on_air(north), on_air(south)
    rival = Headset(site.relay("south"), "2")
    assert rival.press(PRIORITY_URGENT).state == Floor.GRANTED
    page.see(".talk .problem", "South yard: Cut off by a higher priority")
    page.see("#talk", "On the airNorth yard")
    page.let_go()
    rival.release()
    off_air(north), off_air(south)

    page.click(".channels button", "Patch")
    page.see(".patch", "North yard + South yard")
    page.hold("[data-channel='2'] .tile-talk")
    on_air(north), on_air(south)
    page.let_go()
    page.click(".patch button")
    page.see_no(".patch")

    page.choose("#profile", "Night")
    wait_for(lambda: page.texts(".tile strong") == ["South yard"]
             and page.texts("#directory .number") == ["124"], "the profile")


def test_a_muted_channel_is_silent_and_can_be_replayed(site, console, browsers):
    site.config["calls"] |= {"idle_time": "2s", "group_tone": "1s"}
    site.apply()
    page = browsers().sign_in(console, "lee")
    page.click("[data-channel='2'] .mute")
    site.radios["2"].send(sound.whistle(500, 1))
    page.see(".activity", "Received")
    assert page.seconds_at(500) == 0

    page.click("[data-channel='2'] .replay")
    page.hear(500, 0.5)
    site.radios["1"].send_code("470003")
    page.hear(GROUP_HZ, 0.5)
    page.see(".call.group", "about to end")
    page.hear(WARNING_HZ, 0.1)
    assert page.texts("#talk, .tile-talk, .call button, [href='#site']") == []
