"""Loudspeaker lines as the radio gateway serves them: outputs, the probe and points."""
import os
import signal

import grpc
import numpy as np
import pytest
from harness import gateway, sound, wait_for
from harness.desk import Floor, Headset
from harness.loudspeaker import Loudspeaker
from harness.peers import ModbusDevice
from pentone.v1 import audio_relay_pb2

PROBE = {"interval": "500ms"}


def status_of(site, line):
    channels = site.channel_statuses()
    return next(status for status in channels if status.channel == line)


def wait_for_fault(site, line, text):
    """An empty `text` waits for no fault. The line must work either way."""
    def reached():
        status = status_of(site, line)
        assert status.state != status.NO_LINK, status
        assert text in status.fault if text else not status.fault, status
        return True
    wait_for(reached, f"{line} to say {text!r}", ignore=(AssertionError, grpc.RpcError))


def start(site, *lines):
    """Puts the lines on the desk, and does not take one that is not calibrated as a failure."""
    site.config["desks"][0]["channels"] += lines
    ready = site.wait_until_ready
    site.wait_until_ready = lambda: ready(apart_from=tuple(f"channel {line}" for line in lines))
    site.start()


def add_line(site, name, **settings):
    site.config["channels"].append({"id": name, "zone": "north", "loudspeaker": settings})
    return settings


def page(site, line):
    headset = Headset(site.relay(), line)
    headset.keep_talking()
    return headset


def calibrate(site, line):
    return site.relay().CalibrateLoudspeaker(
        audio_relay_pb2.CalibrateLoudspeakerRequest(channel=line))


def test_a_calibrated_line_reports_damage_and_plays_on(new_site):
    site = new_site
    hall = Loudspeaker(site, "hall", rate=48000, probe=PROBE)
    model = add_line(site, "model", simulated={}, probe=PROBE)
    add_line(site, "foreign", probe=PROBE)
    start(site, "hall", "model", "foreign")
    wait_for_fault(site, "hall", "not calibrated")
    wait_for_fault(site, "model", "")
    for line, code in (("nowhere", "NOT_FOUND"), ("1", "FAILED_PRECONDITION"),
                       ("foreign", "UNAVAILABLE")):
        with pytest.raises(grpc.RpcError) as refusal:
            calibrate(site, line)
        assert refusal.value.code().name == code

    model["simulated"] = {"damage": "shorted"}
    site.apply()
    calibrate(site, "hall")
    wait_for_fault(site, "hall", "the calibration was refused")
    hall.load = 1
    calibrate(site, "hall")
    wait_for_fault(site, "hall", "")
    wait_for_fault(site, "model", "the line is shorted")

    program = site.north["radio-gateway"]
    wait_for((program.folder / "calibration-hall").exists, "the calibration to be kept")
    program.stop(signal.SIGKILL)
    hall.load = 0
    program.start()
    wait_for_fault(site, "hall", "the line is cut")
    hall.clear()
    page(site, "hall")
    hall.wait_for_tone(700)
    hall.load = 1
    wait_for_fault(site, "hall", "")
    assert status_of(site, "hall").talker


def test_a_sound_card_and_a_pipe_play_without_a_return(new_site, tmp_path, monkeypatch):
    site, card, pipe = new_site, tmp_path / "card.raw", tmp_path / "pipe"
    (tmp_path / "asoundrc").write_text(
        f'pcm.line {{ type file slave.pcm {{ type null }} file "{card}" }}\n')
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "asoundrc"))
    os.mkfifo(pipe)
    add_line(site, "card", alsa={"playback": "line", "channels": 2, "channel": 2})
    add_line(site, "pipe", pcm={"transmit_pipe": str(pipe), "rate": 8000})
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as reader:
        start(site, "card", "pipe")
        for line in ("card", "pipe"):
            wait_for_fault(site, line, "")
            page(site, line)
        piped = bytearray()

        def from_pipe():
            piped.extend(reader.read(1 << 16) or b"")
            return np.frombuffer(bytes(piped), "<i2")

        def from_card(side):
            samples = np.fromfile(card, "<i2")[side::2]
            return gateway.at_rate(np.pad(samples, (0, 48000 - len(samples) % 48000)),
                                   sound.RATE, 48000)
        wait_for(lambda: sound.seconds_at(700, from_pipe()) > 0.3, "the pipe's audio")
        wait_for(lambda: sound.seconds_at(700, from_card(1)) > 0.3, "the card's audio", OSError)
        assert not from_card(0).any()


def test_points_select_a_line_and_fall_off_without_the_relay_or_the_gateway(new_site, tmp_path):
    site = new_site
    with ModbusDevice(tmp_path) as device:
        site.config["points"] = [
            {"id": name, "zone": "north", "output": True, "falls_off": name == "falling",
             "modbus": {"address": device.address, "coil": coil}}
            for coil, name in enumerate(("select", "falling", "staying"))]
        hall = Loudspeaker(site, "hall", select_point="select")

        def wait_for_coils(*states):
            wait_for(lambda: tuple(map(device.coil, range(3))) == states, f"the coils {states}")

        for coil in (0, 1):
            device.set_coil(coil, True)
        start(site, "hall")
        wait_for_coils(0, 0, 0)
        for point in ("falling", "staying"):
            site.cli("point", point, "on")
        headset = page(site, "hall")
        hall.wait_for_tone(700)
        wait_for_coils(1, 1, 1)
        assert headset.floor().state == Floor.GRANTED

        site.north["audio-relay"].stop(signal.SIGKILL)
        wait_for_coils(0, 0, 1)
        site.north["audio-relay"].start()
        wait_for_coils(0, 1, 1)

        site.north["radio-gateway"].stop()
        assert not device.coil(1) and device.coil(2)
        site.north["audio-relay"].stop()
        device.set_coil(1, True)
        site.north["radio-gateway"].start()
        wait_for_coils(0, 0, 1)
