"""The gateway's audio back ends, with real peers where Debian has them."""
import os
import random
import socket
import struct
import time

import numpy as np
import pytest
from harness import free_port, gateway, sound, wait_for
from harness.desk import Headset
from harness.peers import SvxLink
from harness.radio import usrp
from pentone.v1.channel_pb2 import ChannelStatus


def call_at(rate, code="471233"):
    """From -1 to 1, with silence around it."""
    return gateway.at_rate(np.pad(sound.five_tone(code), 2400), rate) / 32768


def level_at(hz, samples):
    phases = np.exp(2j * np.pi * hz * np.arange(len(samples)) / sound.RATE)
    return 2 * abs(np.mean(samples * phases))


def test_svxlink_reads_our_codes_is_keyed_by_us_and_repeats_our_voice(new_site, tmp_path):
    site = new_site
    site.config["desks"][0]["fixed_calls"].append(
        {"name": "keys", "standard": "dtmf", "code": "1590", "channels": [1]})
    with SvxLink(tmp_path, opens_on="99901") as svxlink:
        gateway.start_with(site, **svxlink.settings)
        site.cli("call", "--fixed", "repeater")
        svxlink.wait_until_it_says('Sel5 digits "99901"')
        wait_for(lambda: gateway.status(site).carrier, "the repeater's carrier")
        headset = gateway.say(site, sound.whistle(700, 1.5))

        wait_for(lambda: sound.seconds_at(700, headset.received()) > 1.2, "the repeated voice")
        wait_for(lambda: gateway.status(site).state == ChannelStatus.IDLE, "the repeater to close")

        site.cli("call", "--fixed", "keys")
        svxlink.wait_until_it_says("digit=0")
        assert [part[0] for part in svxlink.said().split("digit=")[1:]] == list("1590")
        wait_for(lambda: svxlink.said().count("is OPEN") == svxlink.said().count("is CLOSED") >= 3)

        svxlink.stop()
        gateway.wait_for_fault(site, "svxlink-squelch")
        for link in (svxlink.squelch, svxlink.ptt):
            link.unlink()
        svxlink.start()
        gateway.wait_until_well(site)


def test_alsa_receives_and_transmits_on_one_side_and_waits_for_its_card(new_site, tmp_path):
    site, card = new_site, tmp_path / "card"
    card.mkdir()
    right = np.tile(np.pad(call_at(48000), (0, 2 * 48000)), 20)
    left = np.tile(np.pad(call_at(48000, "471183"), (0, 2 * 48000)), 20)
    (np.column_stack([left, right]) * 32767).astype("<i2").tofile(card / "in.raw")
    alsa = {"channels": 2, "channel": 2}
    for name, files in (("capture", f'file "/dev/null" infile "{card}/in.raw"'),
                        ("playback", f'file "{card}/out.raw"')):
        alsa[name] = f"radio_{name}"
        with (tmp_path / "asoundrc").open("a") as config:
            config.write(f'pcm.radio_{name} {{ type file slave.pcm {{ type null }} {files} }}\n')
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "asoundrc"))
        gateway.start_with(site, alsa=alsa)

        def played(side):
            samples = np.fromfile(card / "out.raw", "<i2")[side::2]
            return gateway.at_rate(np.pad(samples, 48000), sound.RATE, 48000)
        wait_for(lambda: "491238" in sound.multimon(played(1)), "the acknowledgement", OSError)
        assert not played(0).any()
        assert {event.subscriber for event in site.events("CALL_RECEIVED")} == {"123"}

        site.north["radio-gateway"].stop()
        card.rename(tmp_path / "unplugged")
        site.north["radio-gateway"].start()
        gateway.wait_for_fault(site, "alsa.capture radio_capture")
        assert gateway.status(site).state == ChannelStatus.NO_LINK
        (tmp_path / "unplugged").rename(card)
        gateway.wait_until_well(site)


def test_the_streams_of_sdr_programs_are_heard_and_strays_are_counted(new_site):
    site = new_site
    # GQRX, RTLSDR-Airband at both of its rates, and a stereo stream.
    streams = [({"rate": 48000}, "<i2", 32767, 0.01, "118"),
               ({"rate": 8000, "format": "f32le"}, "<f4", 1, 0.125, "123"),
               ({"rate": 16000, "format": "f32le"}, "<f4", 1, 0.125, "124"),
               ({"rate": 44100, "format": "s16be", "channels": 2}, ">i2", 32767, 0.02, "125")]
    ports = [free_port() for _ in streams]
    for port, (pcm, *_) in zip(ports, streams):
        pcm |= {"listen": f"127.0.0.1:{port}", "peer": "127.0.0.1"}
        site.config["channels"].append(
            {"id": port, "zone": "north", "receive_only": True, "radio": {"pcm": pcm}})
        site.config["desks"][0]["channels"].append(port)
    site.start()

    noise = random.Random(1)
    with socket.socket(type=socket.SOCK_DGRAM) as sdr, \
            socket.socket(type=socket.SOCK_DGRAM) as stranger:
        stranger.bind(("127.0.0.2", 0))
        for index, (port, (pcm, kind, scale, seconds, number)) in enumerate(zip(ports, streams)):
            for _ in range(10):
                stranger.sendto(noise.randbytes(noise.randrange(1500)), ("127.0.0.1", port))
                sdr.sendto(noise.randbytes(2 * noise.randrange(700) + 1), ("127.0.0.1", port))
            channels = pcm.get("channels", 1)
            samples = np.repeat(call_at(pcm["rate"], f"47{number}3") * scale, channels).astype(kind)
            step = int(seconds * pcm["rate"]) * channels
            for at in range(0, len(samples), step):
                sdr.sendto(samples[at:at + step].tobytes(), ("127.0.0.1", port))
                time.sleep(seconds / 2)
            gateway.wait_for_callers(site, *(stream[-1] for stream in streams[:index + 1]))

    assert site.north["radio-gateway"].metric("pentone_radio_datagrams_dropped_total") == 80


def test_pipes_carry_audio_both_ways_and_a_missing_or_full_end_is_a_fault(new_site, tmp_path):
    site, inward, outward = new_site, tmp_path / "in", tmp_path / "out"
    ends = []
    for path in (inward, outward):
        os.mkfifo(path)
        ends.append(open(os.open(path, os.O_RDWR | os.O_NONBLOCK), "r+b", buffering=0))
    gateway.start_with(site, pcm={"receive_pipe": str(inward), "transmit_pipe": str(outward),
                                  "rate": 24000})
    call = (call_at(24000) * 32767).astype("<i2").tobytes()
    assert ends[0].write(call[:1001]) == 1001
    time.sleep(0.1)
    assert ends[0].write(call[1001:]) == len(call) - 1001
    sent = bytearray()

    def acknowledged():
        sent.extend(ends[1].read(1 << 16) or b"")
        samples = np.pad(np.frombuffer(sent, "<i2"), 2400)
        return "491238" in sound.multimon(gateway.at_rate(samples, sound.RATE, 24000))
    wait_for(acknowledged)

    headset = gateway.keep_talking(site)
    gateway.wait_for_fault(site, "the reader does not keep up")
    headset.release()
    ends[0].close()
    gateway.wait_for_fault(site, "no program writes to")
    with inward.open("wb"):
        gateway.wait_until_well(site)
    ends[1].close()


def test_usrp_calls_decode_and_speech_is_concealed_through_loss_and_jitter(site):
    radio, chance = site.radios["1"], random.Random(4)
    headset = Headset(site.relay())

    def send(samples):
        packets = [usrp(number, 1, frame.tobytes())
                   for number, frame in enumerate(sound.frames_of(samples))]
        packets.append(usrp(len(packets), 0))
        arrivals = sorted((number * 0.02 + chance.uniform(0, 0.06), packet)
                          for number, packet in enumerate(packets) if number % 20 != 12
                          for _ in range(chance.choice([1] * 9 + [2])))
        start = time.monotonic()
        for at, packet in arrivals:
            time.sleep(max(0, start + at - time.monotonic()))
            radio.socket.sendto(packet, radio.gateway)

    send(sound.whistle(700, 2))
    headset.wait("frames", lambda frame: frame.end)
    assert sound.seconds_at(700, headset.received()) >= 1.96
    assert site.north["radio-gateway"].metric("pentone_radio_packets_concealed_total") >= 5
    for number in ("118", "123", "125"):
        send(np.pad(sound.five_tone(f"47{number}3"), 800))
        radio.wait_for_code(sound.tones_of(f"49{number}8"))
    gateway.wait_for_callers(site, "118", "123", "125")


def test_usrp_dtmf_packets_make_a_call(new_site):
    site = new_site
    site.config["calls"]["signals"] = [
        {"standard": "dtmf", "pattern": "*KKK#", "means": "emergency"}]
    gateway.start_with(site, usrp=True, channel={"tones": {"also": ["dtmf"]}})
    radio = site.radios["1"]
    for number, key in enumerate(b"*118#"):
        header = struct.pack(">4s4IB11x", b"USRP", number, 0, 0, 0, 1)
        radio.socket.sendto(header + bytes([key]), radio.gateway)

    gateway.wait_for_callers(site, "118")


def test_gain_and_ctcss_change_without_a_break_and_simplex_is_deaf_while_keyed(new_site):
    site = new_site
    gateway.start_with(site, usrp=True, channel={"simplex": True})
    radio = site.radios["1"]
    headset = gateway.keep_talking(site)

    def sending(hz, level):
        last = np.frombuffer(radio.current[-3200:], "<i2")
        return len(last) == 1600 and level_at(hz, last) == pytest.approx(level, rel=0.05)
    wait_for(lambda: sending(700, 12000), "the voice")
    site.config["channels"][0]["radio"] |= {"transmit_gain": -6, "transmit_ctcss": 100}
    site.apply()
    wait_for(lambda: sending(700, 6000) and sending(100, 1640), "the new gain and tone")
    radio.send_code("471255")
    assert radio.transmissions == [] and len(headset.received()) == 0

    headset.release()
    wait_for(lambda: radio.transmissions)
    assert level_at(100, radio.transmissions[0][-480:]) == pytest.approx(1640, rel=0.1)
    radio.call("471233")
    gateway.wait_for_callers(site, "123")


def test_only_the_receivers_of_a_channel_with_several_say_how_clear_they_are(new_site):
    site = new_site
    site.config["channels"][1]["zone"] = "north"
    site.start()
    noise = np.random.default_rng(1)

    def clarity(channel, hiss):
        headset = Headset(site.relay(), channel)
        headset.request(listen={"channels": [channel], "unfiltered": True})
        tone = sound.whistle(700, 0.6)
        site.radios[channel].send((tone + noise.normal(0, hiss, len(tone))).astype("<i2"))
        headset.wait("frames", lambda frame: frame.end)
        return np.median([frame.snr_db for frame in headset.all("frames")])
    assert clarity("1", 100) == 0

    site.config["channels"][1]["receiver_for"] = "1"
    site.config["desks"][0]["channels"] = ["1"]
    site.config["subscribers"][2]["channels"] = ["1"]
    site.apply()
    assert clarity("1", 100) - clarity("2", 1000) == pytest.approx(20, abs=4)
