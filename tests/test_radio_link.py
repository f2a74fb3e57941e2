"""The link to a gateway: testing it, losing it, and setting its levels."""
import json
import signal
import subprocess
import threading

import numpy as np
import pytest
import yaml
from harness import BIN, PATIENCE, clean_environment, sound, wait_for
from harness.cable import Cable
from harness.desk import Headset
from pentone.v1.channel_pb2 import ChannelStatus


def link_test(site, *arguments):
    done = site.cli("link-test", "--json", *arguments, check=False)
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


@pytest.fixture
def cable(new_site):
    """Between zone north's gateway and its relay."""
    gateway = new_site.north["radio-gateway"]
    cable = Cable(new_site.north["audio-relay"].address)
    gateway.arguments[gateway.arguments.index("--audio-relay") + 1] = cable.address
    new_site.start()
    yield cable
    cable.close()


def test_the_link_test_measures_a_slow_link_and_a_dead_one(new_site, cable):
    new_site.config["link_test"] = {"max_delay": "2s"}
    new_site.apply()
    status, tests = link_test(new_site)
    assert status == 0
    assert [(test["channel"], test["sent"], test["percent"]) for test in tests] == [
        ("1", 20, 100), ("2", 20, 100)]

    new_site.config["link_test"] = {}
    new_site.apply()
    cable.delay = 0.3
    status, (test,) = link_test(new_site, "1", "--probes", 10)
    assert (status, test["received"], "healthy" in test) == (1, 10, False)
    assert float(test["delay"][:-1]) >= 0.6

    new_site.north["radio-gateway"].stop()
    done = new_site.cli("link-test", "1", "--probes", 1, check=False)
    assert "unhealthy  no gateway is connected" in done.stdout
    assert done.stderr == "no healthy link to channel 1\n"


@pytest.mark.parametrize("trouble", ["cut", "silent", "frozen"])
def test_a_lost_link_shows_unkeys_and_mends_itself(new_site, cable, trouble):
    radio, gateway = new_site.radios["1"], new_site.north["radio-gateway"].process
    new_site.config["channels"][0]["open_working"] = "true"
    new_site.apply()
    headset = Headset(new_site.relay())
    headset.keep_talking()
    wait_for(lambda: radio.keyed)

    if trouble == "frozen":
        gateway.send_signal(signal.SIGSTOP)
    else:
        cable.state = trouble
    headset.wait("channels", lambda status: status.state == ChannelStatus.NO_LINK)
    wait_for(lambda: not radio.keyed, "the transmitter to be off")

    gateway.send_signal(signal.SIGCONT)
    cable.state = "whole"
    wait_for(lambda: headset.all("channels")[-1].state == ChannelStatus.IDLE, "the link")
    radio.call("471233")


def test_the_test_tone_is_metered_and_a_receiver_is_levelled_by_one(site):
    radio = site.radios["1"]
    meter = subprocess.Popen([BIN / "pentone", "level", "1", "--json"], text=True,
                             env=clean_environment(**site.environment), stdout=subprocess.PIPE,
                             stderr=subprocess.PIPE)
    assert "metering channel 1" in meter.stderr.readline()
    site.cli("tone", "1", "--duration", "1s")
    wait_for(lambda: sound.seconds_at(1000, radio.heard()) > 0.9, "the test tone")
    assert np.percentile(radio.heard(), 95) == pytest.approx(16384, rel=0.15)
    meter.terminate()
    reading = json.loads(meter.communicate(timeout=PATIENCE)[0].splitlines()[1])
    assert (reading["direction"], round(reading["level_db"])) == ("transmitted", 0)

    def adjust(samples, *arguments):
        sender = threading.Thread(target=radio.send, args=[samples])
        sender.start()
        done = site.cli("level", "1", "--adjust", *arguments, check=False)
        sender.join()
        return done

    assert "not a steady 1 kHz tone" in adjust(sound.whistle(700, 3), "--duration", "3s").stderr
    quiet = sound.whistle(1010, 5) // 4
    assert adjust(quiet).returncode == 0
    stored = yaml.safe_load(site.cli("config", "export").stdout)
    assert stored["channels"][0]["radio"]["receive_gain"] == pytest.approx(14.7, abs=0.3)
    assert len(stored["subscribers"]) == 4
    assert json.loads(adjust(quiet, "--json").stdout)["level_db"] == pytest.approx(0, abs=0.3)
