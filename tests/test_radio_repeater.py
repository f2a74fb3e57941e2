"""The repeater, through the running services."""
import numpy as np
from harness import sound, wait_for
from pentone.v1.event_pb2 import Event


def make_repeater(site, **settings):
    site.config["points"] = [{"id": "battery", "zone": "north"},
                             {"id": "lamp", "zone": "north", "output": "true"}]
    site.config["channels"][0]["repeater"] = settings
    site.apply()
    return site.radios["1"]


def story(site):
    return [(Event.Type.Name(event.type)[9:], event.subscriber, event.reason)
            for event in site.events("REPEATER_OPENED", "REPEATER_CLOSED", "REPEATER_REFUSED")]


def test_a_code_opens_it_speech_is_repeated_and_codes_follow_on_battery(site):
    radio = make_repeater(
        site, idle_time="1h", close_code="29999", closing_code="27301", roger_beep="true",
        battery_point="battery", battery_code="27302",
        access=[{"code": "29KKK", "first": "100", "last": "199", "outputs": ["lamp"],
                 "transmit_ctcss": "100"}])
    site.cli("point", "battery", "on")
    radio.send(sound.whistle(400, 0.5))
    radio.send_code("29200")
    wait_for(lambda: story(site), "the refusal")
    assert not radio.keyed and not radio.transmissions

    radio.send_code("29123")
    wait_for(lambda: radio.keyed)
    assert '"on":true' in site.cli("point", "lamp", "--json").stdout
    radio.send(sound.whistle(500, 1))
    wait_for(lambda: sound.seconds_at(800, radio.heard_so_far(), least=0.03) > 0.5, "the tone")
    radio.send_code("29999")
    radio.wait_for_code("27302")

    heard = radio.heard()
    assert sound.seconds_at(500, heard) > 0.9 and sound.seconds_at(400, heard) == 0
    assert sound.seconds_at(1000, heard) > 0.05
    assert sound.multimon(heard)[-2:] == ["27301", "27302"]
    spectrum = np.abs(np.fft.rfft(heard, 80000))
    assert 600 + spectrum[600:2600].argmax() == 1000, "the CTCSS, in tenths of a hertz"
    wait_for(lambda: "off" in site.cli("point", "lamp").stdout, "the output")
    assert story(site) == [("REFUSED", "200", "OUT_OF_RANGE"), ("OPENED", "123", "CODE"),
                           ("CLOSED", "123", "CLOSE_CODE")]


def test_a_carrier_that_never_stops_is_warned_and_cut_off(site):
    radio = make_repeater(site, open_on_carrier="true", max_duration="3s", warning_time="2s")
    radio.send(sound.whistle(500, 5))

    wait_for(lambda: radio.transmissions and not radio.keyed)
    assert sound.seconds_at(1500, radio.heard()) > 0.2
    assert 1 < sound.seconds_at(500, radio.heard()) < 4
    assert story(site) == [("OPENED", "", "CARRIER"), ("CLOSED", "", "MAX_DURATION")]


def test_only_its_ctcss_opens_it(site):
    site.config["channels"][0]["tones"]["also"] = ["ctcss"]
    radio = make_repeater(site, open_on_ctcss="88.5", idle_time="0s")
    radio.send(sound.whistle(400, 1.5) + sound.whistle(91.5, 1.5) // 4)
    radio.send(sound.whistle(500, 1.5) + sound.whistle(88.5, 1.5) // 4)

    wait_for(lambda: sound.seconds_at(500, radio.heard()) > 0.5, "the repeated speech")
    assert sound.seconds_at(400, radio.heard()) == 0
    assert story(site) == [("OPENED", "", "CTCSS"), ("CLOSED", "", "IDLE")]
