"""Alarms through the real services, with Debian's baresip as whoever is called."""
import json
import signal

import pytest
from harness import ROOT, sound, wait_for
from harness.alarms import add_plan, alarm_in
from harness.peers import ModbusDevice
from harness.sip import Softphone
from harness.site import pentone
from harness.telephone import converse, phone_call, wait_for_tone
from pentone.v1 import call_manager_pb2
from pentone.v1.alarm_pb2 import Alarm
from pentone.v1.event_pb2 import Event
from pentone.v1.phone_call_pb2 import PhoneCall
from pentone.v1.polling_pb2 import Worker


def test_a_man_down_alarm_reaches_the_second_number_who_talks_and_acknowledges(new_site):
    site, radio = new_site, new_site.radios["1"]
    trunk = add_plan(site, numbers=["201", "202"], ring_time="4s", send_code=True,
                     record_code="29310")
    site.start()
    sound.write_wav(site.folder / "down.wav", sound.whistle(600, 1))
    site.cli("message", "upload", "down", site.folder / "down.wav")
    radio.send_code("29310")
    wait_for_tone(radio.heard, 1000, 0.1)
    radio.send(sound.whistle(850, 1.5))
    wait_for(lambda: site.events("MEMO_RECORDED"), "the memo")

    with Softphone(trunk, "201", also_has=["202"]) as phone:
        radio.send_code("29201")
        radio.wait_for_code("29201")
        assert phone.wait_until_rung() == "201"
        phone.wait_until_ended()
        assert phone.wait_until_rung() == "202"
        phone.answer()
        wait_for_tone(phone.heard, 600, 0.8)
        wait_for_tone(phone.heard, 850, 1.2)
        wait_for(lambda: phone.keys() == "29201", "the code as keys")
        phone_call(site, PhoneCall.CONNECTED, lambda call: call.on_air)
        converse(phone, radio)
        phone.press("##")
        phone.wait_until_ended()

    alarm = alarm_in(site, Alarm.ACKNOWLEDGED, desk="yard", zone="south")
    assert (alarm.label, alarm.acknowledged_by) == ("Man down", "telephone 202")
    site.calls("south").CloseAlarm(
        call_manager_pb2.CloseAlarmRequest(id=alarm.id, note="Only slipped", desk="yard"))
    story = [(Event.Type.Name(event.type), event.number or event.code, event.reason or event.message
              or event.note) for event in site.events(call_id=alarm.id)]
    assert story == [
        ("ALARM_RAISED", "29201", ""), ("PHONE_CALL_PLACED", "201", ""), ("CODE_SENT", "29201", ""),
        ("PHONE_CALL_ENDED", "201", "NO_ANSWER"), ("PHONE_CALL_PLACED", "202", ""),
        ("PHONE_CALL_CONNECTED", "202", ""), ("MESSAGE_PLAYED", "202", "down"),
        ("MESSAGE_PLAYED", "202", "alarm-invitation"), ("PHONE_CALL_CONNECTED", "202", ""),
        ("ALARM_ACKNOWLEDGED", "202", ""), ("PHONE_CALL_ENDED", "202", "ALARM_DONE"),
        ("ALARM_CLOSED", "29201", "Only slipped")]


def test_with_the_line_down_the_desks_are_told_and_the_cycle_keeps_trying(new_site):
    site = new_site
    trunk = add_plan(site)
    site.start()
    trunk.gateway.stop(signal.SIGKILL)
    site.radios["1"].send_code("29201")
    alarm_in(site, Alarm.ESCALATING, lambda alarm: "nobody can be called" in alarm.trouble)

    with Softphone(trunk, "999"):
        trunk.gateway.start()
        alarm_in(site, Alarm.ESCALATING, lambda alarm: "call to 201 failed" in alarm.trouble)
    with Softphone(trunk, "201") as phone:
        phone.answer()
        phone.press("##")
        assert not alarm_in(site, Alarm.ACKNOWLEDGED).trouble


def test_a_worker_is_polled_and_raises_an_alarm_by_falling_silent(new_site):
    site, radio = new_site, new_site.radios["1"]
    add_plan(site, numbers=[])
    site.config["polling"] = [{
        "id": "crew", "channel": "1", "workers": ["123"], "code": "18KKK", "on_code": "17KKK",
        "answer": "16KKK", "confirmation": "19KKK", "failure": "29201", "first_poll": "0s",
        "interval": "6s", "retries": 1, "retry_interval": "1s"}]
    site.start()
    radio.send_code("17123")
    radio.wait_for_code("18123")
    radio.send_code("16123")
    radio.wait_for_code("19123")

    alarm = alarm_in(site, Alarm.RAISED)
    radio.wait_for_code("29201")
    assert (alarm.label, alarm.subscriber_name) == ("Man down", "Crew bus")
    worker, = site.calls("south").ListWorkers(call_manager_pb2.ListWorkersRequest()).workers
    assert worker.state == Worker.SILENT and worker.HasField("answer_time")


@pytest.fixture
def device(tmp_path):
    with ModbusDevice(tmp_path) as device:
        yield device


def test_a_modbus_contact_runs_the_cold_store_with_and_without_acknowledgement(new_site, device):
    site, radio = new_site, new_site.radios["1"]
    add_plan(site, numbers=[])
    wire = {"address": device.address}
    site.config["points"] = [
        {"id": "mains", "zone": "north", "modbus": wire | {"discrete_input": 0}},
        {"id": "siren", "zone": "north", "output": True, "modbus": wire | {"coil": 0}}]
    site.config["messages"].append({"id": "12", "text": "No power."})
    site.config["rules"] = [{
        "id": "lost", "label": "Cold store", "channel": "1", "opens": "mains",
        "cancel_codes": ["12399"],
        "actions": [{"send": "12345"}, {"play": "12"}, {"wait": "4s"}, {"alarm": "help"}]}]
    site.config["remote_control"] = [
        {"channel": "1", "outputs": [{"point": "siren", "on": "29501", "off": "29500"}]}]
    # This coil of the device is also its first input.
    device.set_coil(8, True)
    site.start()

    device.set_coil(8, False)
    radio.wait_for_code("12345")
    radio.send_code("12399")
    wait_for(lambda: site.events("RULE_CANCELLED") and site.events("MESSAGE_PLAYED"), "the rule")
    device.set_coil(8, True)
    wait_for(lambda: len(site.events("POINT_CHANGED")) == 3, "the contact to close")
    assert not site.events("ALARM_RAISED")

    device.set_coil(8, False)
    alarm = alarm_in(site, Alarm.RAISED)
    assert (alarm.label, alarm.message, alarm.count) == ("Cold store", "12", 1)
    assert len(site.events("RULE_STARTED")) == 2

    radio.send_code("29501")
    radio.wait_for_code("29501")
    wait_for(lambda: device.coil(0), "the siren")


def test_the_example_site_tells_its_story_in_simulation():
    done = pentone("simulate", ROOT / "examples/lone-workers.yaml",
                   ROOT / "examples/lone-workers.script")
    events = [json.loads(line) for line in done.stdout.splitlines()]

    def all_of(kind, field):
        return [event[field] for event in events if event["type"] == kind]
    assert all_of("REQUEST_REFUSED", "detail") == []
    assert all_of("POLL_ANSWERED", "subscriber") == ["11", "12"]
    assert all_of("PHONE_CALL_PLACED", "number") == ["201", "202", "300"]
    assert all_of("ALARM_ACKNOWLEDGED", "by") == ["telephone 202", "desk gate"]
    assert pentone("config", "check", ROOT / "examples/lone-workers.yaml").stderr == ""
