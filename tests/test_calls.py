"""Calls through the running services, with radios on USRP and desks on gRPC."""
import os
import subprocess
import sys
import wave
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import numpy as np
import pytest
from harness import PATIENCE, ROOT, sound, wait_for
from harness.desk import Floor, Headset, Reader
from pentone.v1 import call_manager_pb2 as api
from pentone.v1.call_pb2 import Call, Sound
from pentone.v1.event_pb2 import Event


def test_a_radio_calls_the_desk_answers_and_an_emergency_preempts(site):
    radio = site.radios["1"]
    headset = Headset(site.relay())

    radio.call("471233")
    call = site.call_with("123", Call.RINGING)
    assert (call.kind, call.subscriber.name, call.channel) == (Call.INDIVIDUAL, "Crew bus", "1")

    assert site.answer(call).state == Call.ACTIVE
    assert headset.press().state == Floor.GRANTED
    headset.speak(sound.whistle(700, 1))
    headset.release()
    wait_for(lambda: sound.seconds_at(700, radio.heard()) > 0.9, "the desk's voice at the radio")
    radio.send(sound.whistle(500, 1))
    wait_for(lambda: sound.seconds_at(500, headset.received()) > 0.9, "the radio's at the desk")

    headset.keep_talking()
    wait_for(lambda: radio.keyed)
    radio.send_code("471255")
    cut = headset.wait("floors", lambda update: update.reason == Floor.PREEMPTED)
    assert cut.by == "emergency call from 125"
    radio.wait_for_code("491258")
    assert [each.kind for each in site.desk().sounds] == [Sound.EMERGENCY]

    site.config["calls"] |= {"idle_time": "1s", "warning_interval": "200ms"}
    site.apply()
    site.answer(site.call_with("125", Call.RINGING))
    site.desk(lambda desk: not desk.calls)

    story = [(Event.Type.Name(event.type), event.code or event.reason or event.subscriber)
             for event in site.events(channel="1")
             if not Event.Type.Name(event.type).startswith(("FAULT", "TRANSMISSION"))]
    assert story == [
        ("CODE_HEARD", "471233"), ("CALL_RECEIVED", "123"), ("CODE_SENT", "491238"),
        ("CALL_ANSWERED", "123"), ("TALK_STARTED", ""), ("TALK_ENDED", "RELEASED"),
        ("TALK_STARTED", ""), ("CODE_HEARD", "471255"), ("CALL_RECEIVED", "125"),
        ("TALK_ENDED", "PREEMPTED"), ("CALL_ENDED", "PREEMPTED"), ("CODE_SENT", "491258"),
        ("CALL_ANSWERED", "125"), *[("CALL_IDLE_WARNING", "125")] * 3, ("CALL_ENDED", "IDLE")]
    assert site.postgres.query(
        site.database, "SELECT subscriber FROM events WHERE type = 'CALL_ENDED' ORDER BY time"
    ) == ["123", "125"]
    assert not radio.keyed and not site.radios["2"].transmissions


def test_a_desk_calls_a_subscriber_in_the_other_zone(site):
    request = api.PlaceCallRequest(subscriber="124", desk="main", request_id="once")
    call = site.calls("north").PlaceCall(request)
    assert site.calls("north").PlaceCall(request).id == call.id
    site.radios["2"].wait_for_code("481248")
    site.radios["2"].send_code("471246")

    assert site.call_with("124", Call.ACTIVE).zone == "south"
    assert Headset(site.relay("south"), "2").press().state == Floor.GRANTED
    ended = site.calls("north").EndCall(api.EndCallRequest(id=call.id, desk="main"))
    assert ended.end_reason == Call.ENDED_BY_DESK
    assert len(site.events("CALL_PLACED")) == 1
    assert not site.radios["1"].transmissions


def test_of_two_desks_the_first_to_answer_takes_the_call(site):
    site.radios["1"].call("471233")
    call = site.call_with("123", Call.RINGING, desk="yard")
    site.answer(call, "main", zone="south")

    with pytest.raises(grpc.RpcError) as refusal:
        site.answer(call, "yard")
    assert refusal.value.code() == grpc.StatusCode.FAILED_PRECONDITION
    assert refusal.value.details() == "desk main has answered it"
    assert [each.desk for each in site.calls().ListCalls(api.ListCallsRequest()).calls] == ["main"]
    assert site.calls().GetCall(api.GetCallRequest(id=call.id)).state == Call.ACTIVE


def test_a_caller_in_one_zone_moves_a_call_in_the_other_to_the_missed_calls(site):
    site.radios["2"].call("471243")
    site.radios["1"].call("471233")
    site.desk(lambda desk: [call.end_reason for call in desk.ended_calls] == [Call.MISSED])
    assert [row.subscriber.name for row in site.desk().missed_calls] == ["Tow truck"]

    site.calls().DeleteMissedCall(api.DeleteMissedCallRequest(subscriber="124", desk="main"))
    assert site.desk(lambda desk: not desk.missed_calls).current_subscriber.number == "123"


def test_ringing_and_a_group_session_run_out_and_open_working_needs_no_call(site):
    site.config["calls"] |= {"ring_time": "1s", "max_duration": "2s"}
    site.config["channels"][1]["open_working"] = "true"
    site.apply()
    site.radios["1"].call("471233")
    site.call_with("123", Call.UNANSWERED)
    assert Headset(site.relay()).press().reason == Floor.NO_CALL

    site.radios["1"].send_code("470003")
    desk = site.desk(lambda desk: desk.ended_calls)
    assert [(call.kind, call.end_reason) for call in desk.ended_calls] == [
        (Call.GROUP, Call.MAX_DURATION)]
    assert desk.current_subscriber.number == "123"
    assert Headset(site.relay("south"), "2").press().state == Floor.GRANTED


def test_a_call_of_two_bursts_heard_in_both_zones_is_one_call(site):
    site.config["calls"] |= {"individual": "1234XXX KKK99XX", "merge_time": "2s"}
    site.apply()
    call = np.concatenate([sound.five_tone("1234"), sound.whistle(0, 0.2),
                           sound.five_tone("12399")])
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda radio: radio.send(call), site.radios.values()))

    desk = site.desk(lambda desk: desk.ended_calls)
    assert [each.end_reason for each in desk.ended_calls] == [Call.OTHER_ZONE]
    assert [(each.subscriber.number, sorted(each.channels)) for each in desk.calls] == [
        ("123", ["1", "2"])]


def test_zone_events_resume_from_a_cursor_across_a_restart(site):
    first = Reader(site.calls().WatchZoneEvents(api.WatchZoneEventsRequest()))
    wait_for(lambda: first.messages)
    site.radios["1"].call("471233")
    first.wait("events", lambda event: event.type == Event.CODE_SENT)
    assert site.north["call-manager"].stop() == 0
    assert first.wait_for_error().code() == grpc.StatusCode.UNAVAILABLE
    site.north["call-manager"].start()
    site.wait_until_ready()

    request = api.WatchZoneEventsRequest(cursor=first.messages[-1].cursor)
    assert Reader(site.calls().WatchZoneEvents(request)).wait("events").type == Event.ZONE_STARTED


def test_the_python_example_answers_a_call(site):
    example = subprocess.Popen([sys.executable, ROOT / "examples/dispatcher.py",
                                site.north["call-manager"].address, "main"],
                               stdout=subprocess.PIPE, text=True)
    site.radios["1"].send_code("471233")

    assert example.communicate(timeout=PATIENCE)[0].splitlines() == [
        "individual call from 123 Crew bus", "answered on channel 1"]
    assert site.call_with("123", Call.ACTIVE).desk == "main"


def play_file(site, path, tones, **more):
    files = {"receive": str(path), **more}
    site.config["channels"][0] |= {"tones": tones, "radio": {"file": files}}
    site.apply()


def test_a_file_stands_in_for_a_radio(site, tmp_path):
    site.cli("encode", "--standard", "zvei1", "471233", "-o", tmp_path / "in.flac")
    play_file(site, tmp_path / "in.flac", {}, transmit=str(tmp_path / "out.wav"))

    def transmitted():
        with wave.open(str(tmp_path / "out.wav")) as file:
            return np.frombuffer(file.readframes(file.getnframes()), "<i2")
    wait_for(lambda: sound.multimon(transmitted()) == ["491238"], ignore=(EOFError, wave.Error))
    assert site.call_with("123", Call.RINGING).kind == Call.INDIVIDUAL


@pytest.mark.skipif("PENTONE_RECORDINGS" not in os.environ,
                    reason="PENTONE_RECORDINGS does not name a folder of off-air recordings")
def test_an_off_air_ccir_recording_reaches_the_journal(site):
    play_file(site, Path(os.environ["PENTONE_RECORDINGS"]) / "ccir-two-bursts.wav",
              {"standard": "ccir"})

    wait_for(lambda: len(site.events("CODE_HEARD")) >= 2, "both bursts")
    assert [event.code for event in site.events("CODE_HEARD")] == ["23533", "00501"]
