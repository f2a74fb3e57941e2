"""Evacuations through the real services, judged by the audio that leaves the gateways."""
import itertools
import json
import signal

import grpc
import numpy as np
import pytest
from harness import ROOT, sound, wait_for
from harness.desk import Floor, Headset
from harness.loudspeaker import Loudspeaker
from harness.peers import ModbusDevice
from harness.site import pentone
from pentone.v1 import call_manager_pb2, config_store_pb2
from pentone.v1.announcement_pb2 import Announcement

# Each message is two tones of half a second, so a part that is missing shows.
MESSAGES = {"first": (500, 700), "second": (900, 1100), "other": (1300, 1500)}
VOICE = 2000


def sounds_in(line):
    """The whole messages and the voice that a line has played, in order. `?` is any remnant."""
    spectra = np.abs(np.fft.rfft(sound.frames_of(line.heard()), axis=1))
    pitches = np.where(spectra.max(axis=1) > 100_000, spectra.argmax(axis=1) * 50, 0)
    runs = [(hz, len(list(run))) for hz, run in itertools.groupby(pitches[pitches > 0])]
    text = " ".join("voice" if hz == VOICE else str(hz) if frames >= 22 else "?"
                    for hz, frames in runs if frames > 2)
    for name, tones in MESSAGES.items():
        text = text.replace("%d %d" % tones, name)
    return text.split()


def wait_for_sounds(line, *ending):
    wait_for(lambda: sounds_in(line)[-len(ending):] == list(ending), f"{ending} to play")


def upload(site, name, samples):
    sound.write_wav(site.folder / "message.wav", samples)
    site.cli("message", "upload", name, site.folder / "message.wav")


@pytest.fixture
def device(tmp_path):
    with ModbusDevice(tmp_path) as device:
        yield device


@pytest.fixture
def lines(new_site, device):
    site, config = new_site, new_site.config
    hall, depot = Loudspeaker(site, "hall", "north"), Loudspeaker(site, "depot", "south")
    wire = {"address": device.address}
    config["points"] = [
        {"id": "smoke", "zone": "north", "modbus": wire | {"discrete_input": 0}},
        {"id": "healthy", "zone": "north", "output": True, "modbus": wire | {"coil": 0}}]
    config["desks"][0]["channels"] += ["hall", "depot"]
    config["messages"] = [{"id": name, "text": name} for name in MESSAGES]
    config["areas"] = [{"id": "all", "lines": ["hall", "depot"]}]
    config["scenarios"] = [{"id": "3", "parts": [
        {"targets": ["hall"], "steps": [{"message": "first", "duration": "7s"},
                                        {"message": "second"}]},
        {"targets": ["depot"], "delay": "1s", "steps": [{"message": "other", "duration": "6s"},
                                                        {"message": "second"}]}]}]
    config["announcements"] = {"inputs": [{"point": "smoke", "scenario": "3", "warning": "1s"}],
                               "healthy_points": ["healthy"]}
    site.start()
    for name, tones in MESSAGES.items():
        upload(site, name, np.concatenate([sound.whistle(hz, 0.5) for hz in tones]))
    for services in site.zones.values():
        kept = services["audio-relay"].folder / "messages" / (b"other".hex() + ".pb")
        wait_for(lambda: b"en: other" not in kept.read_bytes(), "the recordings", ignore=OSError)
    return hall, depot


def without_repeats(sounds):
    return [name for name, run in itertools.groupby(sounds)]


def test_a_contact_starts_a_scenario_in_two_zones_which_the_microphone_interrupts(new_site, device,
                                                                                  lines):
    site, (hall, depot) = new_site, lines
    device.set_coil(8, True)
    wait_for_sounds(hall, "first", "first")
    microphone = Headset(site.relay(), "hall")
    assert microphone.press().state == Floor.GRANTED
    microphone.speak(sound.whistle(VOICE, 6))
    microphone.release()
    for line in lines:
        wait_for_sounds(line, "second", "second")

    before, after = " ".join(sounds_in(hall)).split(" voice ")
    assert before.startswith("first first") and after.startswith("second second")
    assert without_repeats(sounds_in(depot))[:2] == ["other", "second"]
    site.cli("announce", "stop")
    site.desk(lambda desk: desk.announcements and not desk.loudspeakers
              and desk.announcements[0].state == Announcement.DEFERRED, zone="south")


def test_it_carries_on_without_the_centre_and_resumes_at_the_right_step(new_site, device, lines):
    site, (hall, depot) = new_site, lines
    wait_for(lambda: device.coil(0), "the output that says that all is well")
    site.cli("announce", "scenario", "3")
    site.store.stop(signal.SIGKILL)
    site.postgres.stop()
    wait_for_sounds(hall, "first", "first")
    for name in ("call-manager", "audio-relay"):
        site.north[name].stop(signal.SIGKILL)
    wait_for(lambda: not device.coil(0), "the output to show a dead system")

    wait_for_sounds(depot, "second")
    played = len(sounds_in(hall))
    for name in ("call-manager", "audio-relay"):
        site.north[name].start()
    wait_for_sounds(hall, "second", "second")
    assert "first" not in sounds_in(hall)[played:]
    site.calls("south").StopAnnouncement(call_manager_pb2.StopAnnouncementRequest(id="scenario.3"))
    site.desk(lambda desk: not desk.announcements and not desk.loudspeakers)
    site.postgres.start()


def test_a_missing_message_is_a_fault_and_the_first_plays_in_its_place(new_site, lines):
    site, (hall, depot) = new_site, lines
    site.config["messages"].append({"id": "empty"})
    site.cli("config", "apply", site.write_config())
    site.desk(lambda desk: [fault for fault in desk.faults if fault.what == "message empty"])
    site.cli("announce", "fire", "empty", "hall")
    wait_for_sounds(hall, "first", "first")

    site.cli("announce", "silence")
    site.desk(lambda desk: all(fault.silenced for fault in desk.faults))
    status = site.cli("announce", "status").stdout
    assert "line fire" in status and "no text and no recording" in status
    site.cli("announce", "stop", "--all")

    sound.write_wav(site.folder / "voice.wav", sound.whistle(VOICE, 1))
    site.cli("announce", "page", "all", "--file", site.folder / "voice.wav")
    wait_for_sounds(depot, "voice")
    site.cli("announce", "bell", "depot", "--message", "bell-2")
    wait_for(lambda: [event for event in site.events("ANNOUNCEMENT_ENDED")
                      if event.reason == "PLAYED"], "the bell")
    assert sound.seconds_at(784, depot.heard(), 0.02) > 0.3
    assert sound.seconds_at(659, depot.heard(), 0.02) > 0.3


def test_scenarios_are_resources_and_their_messages_cannot_be_deleted(centre):
    site, store = centre, centre.config_store()
    site.config["messages"] = [{"id": "leave"}]
    site.config["channels"].append({"id": "hall", "zone": "north", "loudspeaker": {}})
    site.apply()
    upload(site, "leave", sound.whistle(500, 3))

    def scenario(message="leave", **more):
        steps = [{"message": message, "duration": {"seconds": 2}}, {"message": "leave"}]
        return {"id": "1", "parts": [{"targets": ["hall"], "steps": steps}], **more}

    def refusal(method, request):
        with pytest.raises(grpc.RpcError) as error:
            method(request)
        return error.value.code().name

    create, update = config_store_pb2.CreateScenarioRequest, config_store_pb2.UpdateScenarioRequest
    assert refusal(store.CreateScenario, create(scenario=scenario("lost"))) == "INVALID_ARGUMENT"
    first = store.CreateScenario(create(scenario=scenario()))
    assert refusal(store.CreateScenario, create(scenario=scenario())) == "ALREADY_EXISTS"
    store.UpdateScenario(update(scenario=scenario(name="Fire", etag=first.etag)))
    assert refusal(store.UpdateScenario, update(scenario=scenario(etag=first.etag))) == "ABORTED"
    assert store.GetScenario(config_store_pb2.GetScenarioRequest(id="1")).name == "Fire"

    assert "scenarios[0]" in site.cli("message", "delete", "leave", check=False).stderr
    applied = site.cli("config", "apply", "-", input=site.cli("config", "export").stdout)
    assert "longer than its step" in applied.stderr
    store.DeleteScenario(config_store_pb2.DeleteScenarioRequest(id="1"))
    assert not store.ListScenarios(config_store_pb2.ListScenariosRequest()).scenarios
    site.cli("message", "delete", "leave")


def test_the_example_building_is_evacuated_in_stages_in_simulation():
    done = pentone("simulate", ROOT / "examples/building.yaml", ROOT / "examples/building.script")
    events = [json.loads(line) for line in done.stdout.splitlines()]

    def first_leave(line):
        return next(event["at"] for event in events if event["type"] == "MESSAGE_PLAYED"
                    and (event["channel"], event["message"]) == (line, "leave"))
    assert 40 < first_leave("ground") < 50 and 100 < first_leave("first") < 120
    assert 220 < first_leave("store") < 240
    assert events[-1]["at"] == 250
    assert pentone("config", "check", ROOT / "examples/building.yaml").stderr == ""
