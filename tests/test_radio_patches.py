"""Patches, and talking on several channels, through the running services."""
import json
import signal
import threading

from harness import sound, wait_for
from harness.desk import Floor, Headset
from harness.radio import passes
from pentone.v1.call_pb2 import Call


def test_a_patch_joins_two_zones_outlives_the_call_managers_and_ends(site):
    north, south = site.radios["1"], site.radios["2"]
    assert site.cli("patch", "1", "2").stdout == "patched 1+2\n"
    assert "Patch: 1+2" in site.cli("status").stdout
    passes(north, south, 500)
    assert not north.transmissions
    passes(south, north, 700)

    managers = [services["call-manager"] for services in site.zones.values()]
    for manager in managers:
        manager.stop(signal.SIGKILL)
        if manager is managers[0]:
            # The other zone lets its side rest; this side goes on without a call-manager.
            passes(south, north, 900)
    for manager in managers:
        manager.start()
    site.wait_until_ready()
    passes(north, south, 500)

    refused = site.cli("patch", "2", "1", check=False)
    assert (refused.returncode, "is in the patch 1+2" in refused.stderr) == (1, True)
    site.cli("patch", "--end", "--desk", "yard")
    site.desk(lambda desk: not desk.patches, zone="south")
    south.transmissions.clear()
    north.call("471233")
    assert not south.transmissions
    events = site.events("PATCH_CREATED", "PATCH_ENDED")
    assert [(event.desk, event.detail) for event in events] == [("main", "1+2"), ("yard", "1+2")]


def test_stations_that_hear_themselves_do_not_keep_a_patch_talking(site):
    third = site.add_channel("3")
    site.config["desks"][0]["channels"].append("3")
    site.apply()
    first = site.radios["1"]
    first.echoes = third.echoes = True
    site.cli("patch", "1,3")
    passes(first, third, 500)

    # An acknowledged call shows that the loop has had its chance, and that the channel is free.
    site.radios["2"].call("471243")
    assert not first.transmissions and not third.keyed
    assert len(third.transmissions) == 1


def test_an_emergency_interrupts_a_patch(site):
    north, south = site.radios["1"], site.radios["2"]
    site.cli("patch", "1", "2")
    passes(south, north, 700)
    talking = threading.Thread(target=south.send, args=[sound.whistle(700, 4)])
    talking.start()
    wait_for(lambda: north.keyed)
    north.send_code("471255")
    north.wait_for_code("491258")
    talking.join()

    site.call_with("125", Call.RINGING)
    assert [event.by for event in site.events("TALK_ENDED")] == ["emergency call from 125"]


def test_a_desk_talks_on_several_channels_and_is_told_which_refused(site):
    third = site.add_channel("3", open_working="true")
    site.config["channels"][1]["open_working"] = "true"
    site.config["desks"][0]["channels"].append("3")
    site.apply()
    speech = site.folder / "speech.wav"
    sound.write_wav(speech, sound.whistle(700, 1))

    done = site.cli("talk", "1,2,3", speech, "--json", check=False)
    assert (done.returncode, done.stderr) == (
        1, "channel 1: refused: channel 1 has no call: place one first\n")
    assert {update["channel"] for update in map(json.loads, done.stdout.splitlines())
            if update["state"] == "GRANTED"} == {"2", "3"}
    for radio in (site.radios["2"], third):
        wait_for(lambda: sound.seconds_at(700, radio.heard()) > 0.9, "the speech")
    assert not site.radios["1"].transmissions

    site.cli("patch", "1", "3")
    assert Headset(site.relay()).press().state == Floor.GRANTED
