"""Recordings, through the running services and opus-tools."""
import resource
import signal
import subprocess
import threading

import numpy as np
from harness import sound, wait_for
from harness.desk import Floor, Headset
from pentone.v1.audio_pb2 import AudioFrame
from pentone.v1.call_pb2 import Call


def recorded(site, count):
    def enough():
        events = site.events("TRANSMISSION_RECORDED")
        return len(events) >= count and events
    return wait_for(enough, f"{count} recordings")


def fetch(site, event):
    """The file's bytes and its audio, once opusinfo has found no fault with it."""
    path = site.folder / "fetched.opus"
    site.cli("recording", event.recording, "-o", path)
    info = subprocess.run(["opusinfo", path], capture_output=True, text=True, check=True)
    assert "WARNING" not in info.stdout + info.stderr, info.stdout
    pcm = subprocess.run(["opusdec", "--quiet", "--rate", "8000", path, "-"], capture_output=True,
                         check=True).stdout
    return path.read_bytes(), np.frombuffer(pcm, "<i2")


def faults(site):
    return [fault for fault in site.status().faults if fault.startswith("recording")]


def test_each_transmission_of_a_call_is_in_the_journal_and_plays(site):
    radio = site.radios["1"]
    headset = Headset(site.relay())
    radio.call("471233")
    call = site.answer(site.call_with("123", Call.RINGING))
    assert headset.press().state == Floor.GRANTED
    headset.speak(sound.whistle(700, 2.5))
    headset.release()
    radio.send(sound.whistle(500, 1))

    events = recorded(site, 4)
    assert [(event.direction, event.detail, event.desk) for event in events] == [
        (AudioFrame.RECEIVED, "", ""), (AudioFrame.TRANSMITTED, "code 491238", ""),
        (AudioFrame.TRANSMITTED, "desk main", "main"), (AudioFrame.RECEIVED, "", "")]
    assert {event.call_id for event in events[1:]} == {call.id}
    assert events[2].duration.ToMilliseconds() == 2500
    files, audio = zip(*(fetch(site, event) for event in events))
    assert sound.multimon(audio[0]) == ["47123E"] and sound.multimon(audio[1]) == ["491238"]
    assert sound.seconds_at(700, audio[2]) > 2.4 and sound.seconds_at(500, audio[3]) > 0.9
    assert all(packet in files[2] for packet in sound.encode(sound.whistle(700, 2.5)))
    assert events[2].recording in site.cli("journal", "--call", call.id).stdout

    site.config["recordings"] = {"max_megabytes": "0.01"}
    site.apply()
    wait_for(lambda: "max_megabytes" in site.cli("recording", events[2].recording, "-o", "-",
                                                 check=False, errors="replace").stderr,
             "the oldest to go")
    fetch(site, events[3])
    site.config["recordings"] = {"max_age": "1s"}
    site.apply()
    wait_for(lambda: not list(site.north["audio-relay"].folder.glob("recordings/*")), "all to go")


def test_a_transmission_survives_the_death_of_the_relay_and_of_the_call_manager(site):
    relay, manager = site.north["audio-relay"], site.north["call-manager"]
    speaking = threading.Thread(target=site.radios["1"].send, args=[sound.whistle(500, 3)])
    speaking.start()
    wait_for(lambda: list(relay.folder.glob("recordings/*/*.part")), "a second on disk")
    relay.stop(signal.SIGKILL)
    manager.stop(signal.SIGKILL)
    speaking.join()
    relay.start()
    wait_for(lambda: list(relay.folder.glob("recordings/*/*.opus")), "the file to be mended")
    manager.start()
    site.wait_until_ready()

    event, = recorded(site, 1)
    assert sound.seconds_at(500, fetch(site, event)[1]) > 0.9


def test_a_disk_that_is_full_or_refuses_writes_is_a_fault_and_voice_goes_on(site):
    radio = site.radios["1"]
    headset = Headset(site.relay())
    site.config["recordings"] = {"keep_free_megabytes": "100000000"}
    site.cli("config", "apply", site.write_config())
    wait_for(lambda: site.events("FAULT", zone="north") and faults(site), "the fault")
    assert "the disk is full" in faults(site)[0]
    radio.send(sound.whistle(400, 1))
    headset.wait("frames", lambda frame: frame.end)
    assert sound.seconds_at(400, headset.received()) > 0.9
    wait_for(lambda: any("the disk is full" in event.detail for event in site.events("FAULT")))

    site.config["recordings"] = {}
    site.apply()
    relay = site.north["audio-relay"].process.pid
    resource.prlimit(relay, resource.RLIMIT_FSIZE, (5000, resource.RLIM_INFINITY))
    radio.send(sound.whistle(500, 3))
    wait_for(lambda: sound.seconds_at(500, headset.received()) > 2.9, "voice")
    assert "File too large" in wait_for(lambda: faults(site), "the fault")[0]

    resource.prlimit(relay, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    site.wait_until_ready()
    radio.send(sound.whistle(600, 1))
    cut_short = recorded(site, 2)[0]
    assert 0.9 < sound.seconds_at(500, fetch(site, cut_short)[1]) < 2
    # On a busy machine, the tail of the first transmission can be a recording of its own.
    wait_for(lambda: sound.seconds_at(600, fetch(site, recorded(site, 2)[-1])[1]) > 0.9,
             "the whole of the second transmission")
