"""Keying and carrier, and all the ways in which a transmitter must not stick on."""
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import BIN, gateway, sound, wait_for
from harness.desk import Floor, Headset
from harness.peers import Rigctld, Terminal
from pentone.v1.channel_pb2 import ChannelStatus


def guard_of(site):
    pid = site.north["radio-gateway"].process.pid
    return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


@pytest.fixture
def keyed_four_ways(new_site, tmp_path):
    """Four channels, and what shows whether each is keyed."""
    site = new_site
    with Rigctld(tmp_path) as rig, Terminal(tmp_path / "pty") as pty, \
            Terminal(tmp_path / "hidraw") as cm108:
        keyings = {"rig": rig.settings, "pty": {"pty": {"path": str(pty.path)}},
                   "fob": {"cm108": {"device": str(cm108.path)}}}
        for name, keying in keyings.items():
            site.config["channels"].append({"id": name, "zone": "north", "open_working": True,
                                            "radio": {"file": {}, "keying": keying}})
            site.config["desks"][0]["channels"].append(name)
        gateway.start_with(site, usrp=True)
        yield site, {"1": site.radios["1"], "rig": rig, "pty": pty, "fob": cm108}


def key_all(site, radios):
    headsets = [Headset(site.relay(), channel) for channel in radios]
    for headset in headsets:
        headset.keep_talking()
    wait_for(lambda: all(radio.keyed for radio in radios.values()), "all to be keyed")
    return headsets


def wait_until_all_unkeyed(radios):
    start = time.monotonic()
    wait_for(lambda: not any(radio.keyed for radio in radios.values()), "all to be unkeyed")
    print(f"unkeyed after {time.monotonic() - start:.2f} s")


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_gateway_that_dies_leaves_no_radio_keyed_even_after_its_first_guard_did(
        keyed_four_ways, how):
    site, radios = keyed_four_ways
    key_all(site, radios)
    [first] = guard_of(site)
    os.kill(first, signal.SIGKILL)
    wait_for(lambda: guard_of(site) and first not in guard_of(site), "a new guard")

    site.north["radio-gateway"].stop(how)
    wait_until_all_unkeyed(radios)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_a_second_guard_unkeys_when_the_gateway_and_its_own_guard_go_together(
        keyed_four_ways, tmp_path, how):
    site, radios = keyed_four_ways
    service, path = site.north["radio-gateway"], tmp_path / "guard"
    service.stop()
    service.arguments += ["--guard-socket", path]
    service.start()
    gateway.wait_for_fault(site, "no second guard against a stuck transmitter")
    second = subprocess.Popen([BIN / "radio-guard", "--socket", path])
    try:
        gateway.wait_until_well(site)
        key_all(site, radios)
        # Both are stopped first, so that neither can act on the other's end.
        [own] = guard_of(site)
        for number in (signal.SIGSTOP, how):
            os.kill(own, number)
            service.process.send_signal(number)

        wait_until_all_unkeyed(radios)
        if how == signal.SIGSTOP:
            os.kill(own, signal.SIGKILL)
        service.stop(signal.SIGKILL)
    finally:
        second.terminate()
    assert second.wait() == 0


def test_a_frozen_gateway_is_unkeyed_by_its_guard_and_keys_again_when_it_wakes(keyed_four_ways):
    site, radios = keyed_four_ways
    process = site.north["radio-gateway"].process
    headsets = key_all(site, radios)
    process.send_signal(signal.SIGSTOP)
    wait_until_all_unkeyed(radios)
    process.send_signal(signal.SIGCONT)

    # On a slow machine the relay has given the gateway up by now, and ended the talks.
    def keyed_again(headset):
        if headset.floor().state != Floor.GRANTED:
            gateway.wait_until_well(site)
            headset.keep_talking()
        return radios[headset.channel].keyed
    wait_for(lambda: all(map(keyed_again, headsets)), "all to be keyed again")
    for headset in headsets:
        headset.release()
    wait_until_all_unkeyed(radios)
    gateway.wait_until_well(site)


def test_a_frozen_sender_is_unkeyed_with_its_audio_unplayed(new_site):
    site, radio = new_site, new_site.radios["1"]
    gateway.start_with(site, usrp=True)
    headset = Headset(site.relay())
    assert headset.press().state == Floor.GRANTED
    headset.request(frames=[{"channel": "1", "opus": packet}
                            for packet in sound.encode(sound.whistle(700, 1.9))])

    wait_for(lambda: radio.transmissions, "the transmitter to unkey")
    assert len(radio.transmissions[0]) <= sound.RATE
    assert site.north["radio-gateway"].metric("pentone_radio_forced_off_total") >= 1


def test_a_rig_left_keyed_is_unkeyed_and_its_squelch_is_the_carrier(new_site, tmp_path):
    site, radio = new_site, new_site.radios["1"]
    with Rigctld(tmp_path) as rig:
        assert rig.ask("T 1") == "RPRT 0" and rig.keyed
        gateway.start_with(site, usrp=True, keying=rig.settings, carrier=rig.settings)
        wait_for(lambda: not rig.keyed)

        # Too quiet for the voice level that would stand in for a broken carrier line.
        headset = Headset(site.relay())
        radio.send(sound.whistle(700, 1) // 100)
        assert len(headset.received()) > 0


def test_a_hung_rig_is_a_fault_delays_no_call_and_ends_up_unkeyed(new_site, tmp_path):
    site, radio = new_site, new_site.radios["1"]
    with Rigctld(tmp_path) as rig:
        gateway.start_with(site, usrp=True, keying=rig.settings, carrier=rig.settings)
        gateway.keep_talking(site)
        wait_for(lambda: rig.keyed)
        rig.process.send_signal(signal.SIGSTOP)
        gateway.wait_for_fault(site, "may be stuck on: rigctld at")
        wait_for(lambda: not radio.keyed, "the audio to stop")

        radio.send_code("471255")
        gateway.wait_for_callers(site, "125")
        rig.process.send_signal(signal.SIGCONT)
        gateway.wait_until_well(site)
        wait_for(lambda: not rig.keyed)


def test_a_rig_that_refuses_to_key_is_a_fault(new_site, tmp_path):
    site = new_site
    with Rigctld(tmp_path, keying="NONE") as rig:
        # Hamlib 4.5 refuses for having no way to key, and 4.6 only for being switched off.
        if rig.ask("T 0") == "RPRT 0":
            rig.ask("\\set_powerstat 0")
        site.config["channels"][0]["radio"]["keying"] = rig.settings
        site.wait_until_ready = lambda ready=site.wait_until_ready: ready(apart_from="channel 1")
        site.start()

        gateway.wait_for_fault(site, "set_ptt failed with RPRT -")


def test_a_carrier_line_gates_the_audio_and_a_device_that_returns_is_unkeyed(new_site, tmp_path):
    site, radio = new_site, new_site.radios["1"]
    with Terminal(tmp_path / "hidraw") as fob:
        cm108 = {"cm108": {"device": str(fob.path)}}
        gateway.start_with(site, usrp=True, keying=cm108, carrier=cm108)
        radio.send_code("471183")
        radio.send(sound.whistle(0, 0.5))
        fob.write(b"\2\0\0\0")
        radio.send(sound.whistle(0, 0.2))
        radio.call("471233")
        gateway.wait_for_callers(site, "123")

        headset = gateway.keep_talking(site)
        wait_for(lambda: fob.keyed)
        fob.unplug()
        gateway.wait_for_fault(site, "hidraw: No such file")
        assert gateway.status(site).state != ChannelStatus.NO_LINK
        fob.plug_in()
        gateway.wait_until_well(site)
        assert not fob.keyed

        headset.release()
        gateway.keep_talking(site)
        wait_for(lambda: fob.keyed)
