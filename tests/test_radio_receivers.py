"""Several receivers that hear one radio, and receivers that are stuck."""
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from harness import sound, wait_for
from harness.desk import Headset
from pentone.v1.call_pb2 import Call


def send_copies(samples, snr_db_by_radio):
    """One transmission, as receivers at different distances hear it."""
    noise = np.random.default_rng(1)
    copies = {radio: samples + noise.normal(0, 8485 / 10 ** (snr_db / 20), len(samples))
              for radio, snr_db in snr_db_by_radio.items()}
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda radio: radio.send(copies[radio].clip(-32768, 32767).astype("<i2")),
                      copies))


def snr_db_of(hz, samples):
    power = np.abs(np.fft.rfft(sound.frames_of(samples), axis=1)) ** 2
    tone = power[:, hz // 50]
    return np.median(10 * np.log10(tone / (power.sum(axis=1) - tone)))


@pytest.mark.parametrize("clearest", ["1", "hill"])
def test_a_desk_hears_the_clearest_receiver_once_and_the_call_counts_once(site, clearest):
    site.add_channel("hill", receiver_for="1")
    site.apply()
    headset = Headset(site.relay())
    send_copies(np.concatenate([sound.five_tone("471233"), sound.whistle(500, 3)]),
                {site.radios[name]: 30 if name == clearest else 6 for name in ("1", "hill")})

    site.radios["1"].wait_for_code("491238")
    assert site.call_with("123", Call.RINGING).channel == "1"
    assert snr_db_of(500, headset.received()) > 15
    assert 2.5 < sound.seconds_at(500, headset.received()) < 3.5
    assert sorted(event.receiver for event in site.events("CODE_HEARD")) == ["", "hill"]
    assert not site.events("CALL_REPEATED") and not site.radios["hill"].transmissions


def test_a_call_that_two_stations_hear_is_answered_on_the_clearer(site):
    third = site.add_channel("3")
    site.config["desks"][0]["channels"].append("3")
    site.config["calls"]["merge_time"] = "2s"
    site.apply()
    send_copies(np.concatenate([sound.five_tone("471233"), sound.whistle(500, 1)]),
                {site.radios["1"]: 5, third: 30})

    third.wait_for_code("491238")
    call = site.call_with("123", Call.RINGING)
    assert (call.channel, sorted(call.channels)) == ("3", ["1", "3"])
    assert not site.radios["1"].transmissions


def test_a_stuck_receiver_is_muted_and_then_disabled(site):
    radio = site.radios["1"]
    headset = Headset(site.relay())
    site.cli("receiver", "1", "muted")
    headset.wait("channels", lambda status: status.receiver_mode)
    stuck = threading.Thread(target=radio.send, args=[
        np.concatenate([sound.five_tone("471253"), sound.whistle(500, 2)])])
    stuck.start()
    radio.wait_for_code("491258")
    stuck.join()
    assert len(headset.received()) == 0
    assert not any(status.carrier for status in headset.all("channels"))
    assert "receiver muted" in site.cli("status").stdout

    site.cli("receiver", "1", "disabled")
    relay = site.north["audio-relay"]
    relay.stop()
    relay.start()
    site.wait_until_ready(apart_from="receiver 1: desk main has disabled it")
    wait_for(lambda: "receiver disabled" in site.cli("status").stdout)
    radio.send_code("471233")
    site.radios["2"].call("471243")
    site.cli("receiver", "1", "on")
    radio.call("471183")
    assert [event.code for event in site.events("CODE_HEARD", channel="1")] == ["471253", "471183"]
