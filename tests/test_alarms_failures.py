"""No crash, failover or outage loses an alarm, or stops its cycle."""
import signal

import pytest
from harness import wait_for
from harness.alarms import add_plan, alarm_in
from harness.redundant import RedundantSite
from harness.sip import Softphone
from harness.telephone import converse, phone_call
from pentone.v1.alarm_pb2 import Alarm
from pentone.v1.phone_call_pb2 import PhoneCall


def assert_one_alarm_was_journalled(site):
    def kinds():
        return [len(site.events(kind)) for kind in ("ALARM_RAISED", "ALARM_ACKNOWLEDGED")]
    wait_for(lambda: kinds()[1], "the journal")
    assert kinds() == [1, 1]


def test_the_call_manager_is_killed_at_each_step_of_the_cycle_with_postgres_down(new_site):
    site, radio, manager = new_site, new_site.radios["1"], new_site.north["call-manager"]
    trunk = add_plan(site, message_time="3s")
    site.start()
    site.postgres.stop()

    def kill_and_be_called_again():
        manager.stop(signal.SIGKILL)
        manager.start()
        phone.wait_until_ended()
        assert phone.wait_until_rung() == "201"

    with Softphone(trunk, "201") as phone:
        # Before it has heard the code.
        manager.stop(signal.SIGKILL)
        radio.send_code("29201")
        manager.start()
        radio.wait_for_code("29201")
        # While the number rings.
        phone.wait_until_rung()
        kill_and_be_called_again()
        # During the message.
        phone.answer()
        phone_call(site, PhoneCall.CONNECTED)
        kill_and_be_called_again()
        # While they talk to the radio.
        phone.answer()
        phone_call(site, PhoneCall.CONNECTED, lambda call: call.on_air)
        kill_and_be_called_again()
        # Once it is acknowledged.
        phone.answer()
        phone.press("##")
        alarm_in(site, Alarm.ACKNOWLEDGED)
        manager.stop(signal.SIGKILL)
        manager.start()
        phone.wait_until_ended()

    assert [alarm.state for alarm in site.desk().alarms] == [Alarm.ACKNOWLEDGED]
    site.postgres.start()
    assert_one_alarm_was_journalled(site)
    assert len(site.events("PHONE_CALL_PLACED")) == 4


@pytest.fixture
def redundant(tmp_path, postgres):
    site = RedundantSite(tmp_path, postgres)
    yield site
    site.close()


def test_the_standby_carries_the_cycle_on(redundant):
    site, radio = redundant, redundant.radios["1"]
    trunk = add_plan(site)
    site.start()
    leader, standby = site.roles()
    with Softphone(trunk, "201") as phone:
        radio.send_code("29201")
        radio.wait_for_code("29201")
        phone.wait_until_rung()
        leader.stop(signal.SIGKILL)
        phone.wait_until_ended()

        phone.answer()
        phone_call(site, PhoneCall.CONNECTED, lambda call: call.on_air)
        converse(phone, radio)
        phone.press("##")
        alarm_in(site, Alarm.ACKNOWLEDGED)
    assert_one_alarm_was_journalled(site)


def test_an_alarm_that_only_a_dead_leader_had_is_raised_when_that_returns(redundant):
    site, radio = redundant, redundant.radios["1"]
    add_plan(site, numbers=[])
    site.start()
    leader, standby = site.roles()
    standby.stop(signal.SIGKILL)
    site.postgres.stop()
    radio.send_code("29201")
    radio.wait_for_code("29201")
    for service in (leader, site.north["selcall-decoder"]):
        service.stop(signal.SIGKILL)
    site.north["selcall-decoder"].start()
    standby.start()
    assert not site.desk().alarms

    leader.start()
    assert alarm_in(site, Alarm.RAISED).label == "Man down"
