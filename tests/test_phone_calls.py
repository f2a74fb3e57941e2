"""Calls between radios, desks and Debian's baresip, through the real services."""
import signal

import numpy as np
import pytest
from harness import sound, wait_for
from harness.desk import Floor, Headset
from harness.sip import Softphone, Trunk, dtmf, keys_in
from harness.telephone import converse, phone_call, wait_for_tone
from pentone.v1 import call_manager_pb2
from pentone.v1.phone_call_pb2 import PhoneCall

RULES = [
    {"action": "begin", "code": "12199"},
    {"action": "end", "code": "12100"},
    {"action": "end", "code": "*0", "dtmf": True},
    {"action": "pass_on", "code": "55", "length": 5, "place": 3},
    {"action": "direct_dial", "code": "987", "length": 6, "place": 4, "first": 2, "last": 7,
     "prefix": "2"},
    {"action": "speed_dial", "code": "876", "length": 6, "entry": 100, "tens_place": 4,
     "units_place": 5},
]


@pytest.fixture
def trunk(new_site):
    config = new_site.config
    trunk = Trunk(new_site)
    config["channels"][0]["tones"]["also"] = ["dtmf"]
    config["desks"][0]["channels"] += ["line1", "line2"]
    config["speed_dials"] = [{"entry": 165, "number": "555-12 34", "name": "Workshop"}]
    config["phone_patches"] = [{
        "id": "office", "lines": ["line1"], "channels": ["1"], "rules": RULES,
        "day": {"mode": "overdial", "rings": 0, "code": "121KK", "digit_time": "30s"},
        "limits": {"silence": "60s"}}]
    return trunk


@pytest.fixture
def phone(new_site, trunk):
    new_site.start()
    with Softphone(trunk, also_has=["2654", "200"]) as phone:
        yield phone


def overdial(site, phone):
    phone.dial()
    phone.wait_until_connected()
    wait_for_tone(phone.heard, 1000, 0.1)
    phone.press("42")
    site.radios["1"].wait_for_code("12142")
    phone_call(site, PhoneCall.CONNECTED)


def test_a_caller_overdials_a_radio_and_they_hear_each_other(new_site, phone):
    site, radio = new_site, new_site.radios["1"]
    overdial(site, phone)
    converse(phone, radio)

    radio.send_code("55123")
    wait_for(lambda: phone.keys() == "123", "the code as keys")
    site.north["call-manager"].stop(signal.SIGKILL)
    site.north["call-manager"].start()
    site.wait_until_ready()
    converse(phone, radio, 800, 1300)
    phone.hang_up()

    end = wait_for(lambda: site.events("PHONE_CALL_ENDED"), "the journal")[0]
    assert (end.number, end.called_number, end.subscriber, end.reason) == (
        "5551234", "100", "42", "HUNG_UP")
    assert end.duration.seconds >= 4


def test_a_radio_calls_by_speed_dial_direct_dial_and_keys_but_not_off_the_list(new_site, phone):
    site, radio = new_site, new_site.radios["1"]
    begin = sound.five_tone("12199")
    radio.send(np.concatenate([begin, np.zeros(4000, "<i2"), dtmf("0900123#")]))
    site.desk(lambda desk: [call for call in desk.phone_calls
                            if call.end_reason == PhoneCall.NOT_ALLOWED])
    for signalling, number in [
            (sound.five_tone("876654"), "5551234"), (sound.five_tone("987654"), "2654"),
            (np.concatenate([begin, np.zeros(4000, "<i2"), dtmf("9*200#")]), "200")]:
        radio.send(signalling)
        assert phone.wait_until_rung() == number
        phone.answer()
        phone_call(site, PhoneCall.CONNECTED)
        radio.send_code("12100")
        phone.wait_until_ended()

    assert [event.number for event in site.events("PHONE_CALL_PLACED")] == [
        "5551234", "2654", "200"]
    assert [(event.number, event.reason) for event in site.events("PHONE_CALL_REFUSED")] == [
        ("0900123", "NOT_ALLOWED")]


def test_digits_are_muted_and_a_silent_caller_keys_no_patched_transmitter(new_site, phone):
    site, radio, patched = new_site, new_site.radios["1"], new_site.radios["2"]
    site.cli("patch", "1", "2")
    overdial(site, phone)
    speech = sound.whistle(700, 1)
    # The beep that has just sounded holds the caller off for a moment.
    phone.say(np.concatenate([np.zeros(sound.RATE, "<i2"), speech, dtmf("159"), speech]))
    for each in (radio, patched):
        wait_for_tone(each.heard, 700, 1.6)
        wait_for(lambda: not each.keyed, "the transmitter to unkey")
        assert keys_in(each.heard()) == ""
    patched.send(sound.whistle(1200, 1))
    wait_for_tone(phone.heard, 1200, 0.7)

    radio.send(np.concatenate([sound.whistle(1400, 1), dtmf("*0")]))
    phone.wait_until_ended()
    assert sound.seconds_at(1400, phone.heard()) > 0.5
    assert keys_in(phone.heard()) == ""
    assert [event.reason for event in site.events("PHONE_CALL_ENDED")] == ["END_CODE"]


def use_recording(site, message, hz):
    path = site.folder / f"{message}.wav"
    sound.write_wav(path, sound.whistle(hz, 1.5))
    site.cli("message", "upload", message, path)


def test_an_emergency_preempts_the_call_and_the_caller_hears_why(new_site, phone):
    site, radio = new_site, new_site.radios["1"]
    use_recording(site, "emergency-call", 600)
    overdial(site, phone)
    radio.call("471255")

    phone.wait_until_ended()
    assert sound.seconds_at(600, phone.heard()) > 1.3
    end = site.events("PHONE_CALL_ENDED")[0]
    assert (end.reason, end.by) == ("PREEMPTED", "emergency call from 125")


def test_the_priority_line_preempts_the_call_and_both_its_parties_hear_why(new_site, trunk):
    site, radio = new_site, new_site.radios["1"]
    red = Trunk(site, "red", lines=["red"])
    site.config["phone_patches"].append({"id": "red", "lines": ["red"], "channels": ["1"],
                                         "priority": "urgent", "day": {"rings": 0}})
    site.start()
    use_recording(site, "priority-call", 600)
    with Softphone(trunk) as ordinary, Softphone(red, "112") as urgent:
        overdial(site, ordinary)
        urgent.dial()
        ordinary.wait_until_ended()
        assert sound.seconds_at(600, ordinary.heard()) > 1.3
        wait_for_tone(radio.heard_so_far, 600, 1.3)
        phone_call(site, PhoneCall.CONNECTED)
        converse(urgent, radio)


def test_a_dispatcher_dials_talks_puts_the_party_through_and_hangs_up(new_site, phone):
    site, calls = new_site, new_site.calls("south")
    call = calls.PlacePhoneCall(call_manager_pb2.PlacePhoneCallRequest(number="200", desk="main"))
    phone.answer()
    phone_call(site, PhoneCall.CONNECTED)
    headset = Headset(site.relay(), call.line)
    assert headset.press().state == Floor.GRANTED
    headset.speak(sound.whistle(500, 1))
    headset.release()
    wait_for_tone(phone.heard, 500, 0.7)
    phone.say(sound.whistle(900, 1.5))
    wait_for_tone(headset.received, 900, 0.7)

    calls.ConnectPhoneCall(call_manager_pb2.ConnectPhoneCallRequest(id=call.id, channel="2",
                                                                    desk="main"))
    converse(phone, site.radios["2"])
    calls.EndPhoneCall(call_manager_pb2.EndPhoneCallRequest(id=call.id, desk="main"))
    phone.wait_until_ended()
    assert not site.radios["1"].transmissions
