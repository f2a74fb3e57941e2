"""Processes and the database die, freeze and come back."""
import signal

import pytest
from harness import sound, wait_for
from harness.desk import Floor, Headset, Reader
from harness.site import ZONE_PROGRAMS
from pentone.v1 import call_manager_pb2
from pentone.v1.call_pb2 import Call
from pentone.v1.channel_pb2 import ChannelStatus


def callers(site):
    return [event.subscriber for event in site.events("CALL_RECEIVED")]


def channel_status(site):
    return site.channel_statuses()[0]


def start_talking(site):
    site.radios["1"].call("471233")
    headset = Headset(site.relay())
    headset.keep_talking()
    wait_for(lambda: site.radios["1"].keyed)
    return headset


@pytest.mark.parametrize("victim", [*ZONE_PROGRAMS, "config-store", "postgres"])
def test_a_kill_loses_no_acknowledged_call_and_leaves_no_transmitter_keyed(site, victim):
    radio = site.radios["1"]
    radio.call("471183")
    radio.call("471255")
    radio.call("471235")
    site.answer(site.call_with("123", Call.RINGING))
    headset = Headset(site.relay())
    headset.keep_talking()
    wait_for(lambda: radio.keyed)

    service = {**site.north, "config-store": site.store, "postgres": site.postgres}[victim]
    service.stop(signal.SIGKILL)
    service.start()
    site.wait_until_ready()
    site.wait_until_serving(site.store)
    headset.release()

    wait_for(lambda: not radio.keyed, "the transmitter to unkey")
    desk = site.desk()
    assert [(call.subscriber.number, call.state) for call in desk.calls] == [
        ("123", Call.ACTIVE), ("125", Call.RINGING)]
    assert [row.subscriber.number for row in desk.missed_calls] == ["118"]
    radio.call("471245")
    assert callers(site) == ["118", "125", "123", "124"]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM])
def test_the_gateway_unkeys_by_itself_when_the_relay_is_gone(site, how):
    start_talking(site)
    relay = site.north["audio-relay"]
    relay.process.send_signal(how)

    wait_for(lambda: not site.radios["1"].keyed, "the transmitter to unkey")
    wait_for(lambda: "audio-relay" in str(site.status().faults), "the fault")
    relay.stop(signal.SIGKILL)


def test_a_gateway_that_is_stopped_unkeys_first(site):
    headset = start_talking(site)
    assert site.north["radio-gateway"].stop() == 0

    wait_for(lambda: not site.radios["1"].keyed, "the transmitter to unkey")
    headset.wait("floors", lambda update: update.reason == Floor.NO_LINK)


def test_a_frozen_gateway_shows_as_no_link_and_comes_back(site):
    gateway = site.north["radio-gateway"].process
    gateway.send_signal(signal.SIGSTOP)
    wait_for(lambda: channel_status(site).state == ChannelStatus.NO_LINK)
    wait_for(lambda: site.events("FAULT", channel="1"))

    gateway.send_signal(signal.SIGCONT)
    site.wait_until_ready()
    site.radios["1"].call("471233")


def test_calls_go_on_without_postgres_and_reach_the_journal_exactly_once(site):
    live = Reader(site.calls().WatchZoneEvents(call_manager_pb2.WatchZoneEventsRequest(cursor="0")))
    site.radios["1"].call("471183")
    site.postgres.stop()
    wait_for(lambda: not site.serving(site.store), "the config-store to be unhealthy")
    site.radios["1"].call("471233")
    site.radios["1"].call("471255")
    live.wait("events", lambda event: event.code == "491258")
    assert site.status().outbox_events >= 6
    site.north["call-manager"].stop(signal.SIGKILL)
    site.north["call-manager"].start()
    site.postgres.start()
    site.wait_until_ready()

    assert callers(site) == ["118", "123", "125"]
    seen = [event.id for event in live.all("events")]
    stored = site.postgres.query(site.database,
                                 "SELECT id FROM events WHERE zone = 'north' ORDER BY position")
    assert stored[:len(seen)] == seen


def test_the_zones_start_and_reach_each_other_with_the_centre_gone(site):
    for service in site.services:
        assert service.stop() == 0
    for service in site.services[1:]:
        service.start()
    site.wait_until_ready(apart_from="journal")

    site.radios["2"].call("471243")
    assert site.answer(site.call_with("124", Call.RINGING)).subscriber.name == "Tow truck"
    shown = site.cli("status", "--call-manager", site.north["call-manager"].address).stdout
    assert "124 (Tow truck)" in shown and "journal: cannot reach" in shown


def test_an_emergency_sent_while_the_call_manager_is_down_is_raised_when_it_returns(site):
    site.north["call-manager"].stop(signal.SIGKILL)
    site.desk(lambda desk: desk.unreachable_zones == ["north"], zone="south")
    site.radios["1"].send_code("471255")
    site.north["call-manager"].start()

    site.radios["1"].wait_for_code("491258")
    assert callers(site) == ["125"]


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP])
def test_without_a_call_manager_the_relay_grants_the_floor_and_says_so(site, how):
    site.north["call-manager"].process.send_signal(how)
    headset = Headset(site.relay())

    granted = headset.press()
    assert granted.state == Floor.GRANTED and granted.unmanaged and channel_status(site).unmanaged
    headset.speak(sound.whistle(700, 0.5))
    headset.release()
    wait_for(lambda: sound.seconds_at(700, site.radios["1"].heard()) > 0.4)
    site.north["call-manager"].stop(signal.SIGKILL)


def test_the_commands_work_with_postgres_or_every_call_manager_down(site):
    site.postgres.stop()
    site.radios["1"].call("471255")
    assert "125 (Duty car)" in site.cli("answer").stdout

    for services in site.zones.values():
        services["call-manager"].stop(signal.SIGKILL)
    assert "first come, first served" in site.cli("talk", "1", "--say", "Hello.").stdout
    assert "call-manager: cannot reach" in site.cli("status").stdout
    assert "cannot reach" in site.cli("hangup", check=False).stderr
