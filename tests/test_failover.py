"""A zone's standby takes over, and two leaders never both transmit."""
import json
import signal
import subprocess

import grpc
import pytest
from harness import BIN, PATIENCE, clean_environment, sound, wait_for
from harness.desk import Floor, Headset
from harness.redundant import RedundantSite, get_flag, set_flag
from pentone.v1 import audio_relay_pb2, call_manager_pb2, call_manager_pb2_grpc
from pentone.v1.call_pb2 import Call


@pytest.fixture
def new_site(tmp_path, postgres):
    site = RedundantSite(tmp_path, postgres)
    yield site
    site.close()


def callers(site):
    site.wait_until_ready()
    return [event.subscriber for event in site.events("CALL_RECEIVED", "CALL_REPEATED")]


def shown(desk):
    return ([(call.subscriber.number, call.kind) for call in desk.calls],
            [row.subscriber.number for row in desk.missed_calls])


def leaders(site):
    return [event.detail for event in site.events("ZONE_STARTED", zone="north")]


@pytest.mark.parametrize("how, database", [(signal.SIGKILL, "up"), (signal.SIGSTOP, "up"),
                                           (signal.SIGKILL, "down")])
def test_the_standby_takes_over_with_the_missed_calls_and_the_emergencies(site, how, database):
    radio = site.radios["1"]
    leader, standby = site.roles()
    assert site.cli("health", standby.address).stdout == "standby\n"
    watch = subprocess.Popen([BIN / "pentone", "watch", "--json"], stdout=subprocess.PIPE,
                             stderr=subprocess.DEVNULL, env=clean_environment(**site.environment))
    if database == "down":
        site.postgres.stop()
    radio.call("471183")
    radio.call("471255")
    leader.process.send_signal(how)
    radio.send_code("471235")

    radio.wait_for_code("491238")
    assert site.leader() is standby
    expected = ([("123", Call.EMERGENCY), ("125", Call.EMERGENCY)], ["118"])
    assert shown(site.desk()) == expected
    site.desk(lambda desk: shown(desk) == expected and not desk.unreachable_zones, zone="south")
    assert "125 (Duty car)" in site.cli("answer", "125").stdout

    leader.stop(signal.SIGKILL)
    leader.start()
    site.postgres.start()
    assert site.roles() == (standby, leader)
    assert callers(site) == ["118", "125", "123"]
    watched = []
    while "CALL_ANSWERED" not in [event["type"] for event in watched]:
        watched.append(json.loads(watch.stdout.readline()))
    watch.terminate()
    watch.communicate(timeout=PATIENCE)
    assert len({event["id"] for event in watched}) == len(watched)


def test_a_leader_that_wakes_keys_nothing_and_stands_by(site):
    radio = site.radios["1"]
    site.config["calls"]["ring_time"] = "2s"
    site.apply()
    leader, standby = site.roles()
    old = call_manager_pb2_grpc.CallManagerStub(site.connect(leader))
    old.GetZoneStatus(call_manager_pb2.GetZoneStatusRequest())
    radio.call("471183")
    leader.process.send_signal(signal.SIGSTOP)
    # These wait in its sockets, and its own timer for the ringing runs out.
    order = old.SendFixedCall.future(call_manager_pb2.SendFixedCallRequest(name="repeater",
                                                                           desk="main"))
    radio.call("471245")
    # A relay that has restarted must not forget who is out of date.
    standby.process.send_signal(signal.SIGSTOP)
    relay = site.north["audio-relay"]
    relay.stop(signal.SIGKILL)
    relay.start()
    wait_for(lambda: site.relay().ListChannels(audio_relay_pb2.ListChannelsRequest())
             .channels[0].state == 1, "the gateway", ignore=grpc.RpcError)
    radio.transmissions.clear()
    leader.process.send_signal(signal.SIGCONT)

    wait_for(lambda: "standing by" in leader.log.read_text(), "it to find out")
    standby.process.send_signal(signal.SIGCONT)
    assert order.exception(PATIENCE).code() == grpc.StatusCode.UNAVAILABLE
    site.roles()
    assert not radio.transmissions and not radio.keyed
    assert callers(site) == ["118", "124"]
    assert len(site.events("CALL_ENDED", subscriber="118")) == 1
    assert shown(site.desk()) == ([("124", Call.EMERGENCY)], ["118"])


def test_a_leader_that_only_loses_the_database_keeps_its_zone(new_site):
    site = new_site
    cables = {each: site.lay_cables(each, "--config-store") for each in site.managers}
    site.start()
    leader, _ = site.roles()
    for cable in cables[leader]:
        cable.state = "cut"
    wait_for(lambda: site.postgres.query(
        site.database, "SELECT 1 FROM zone_leases WHERE zone = 'north' AND "
        "expire_time < now() - interval '1 s'"), "its lease to run out")

    site.radios["1"].call("471255")
    wait_for(lambda: site.cli("journal", "--type", "call_received").stdout, "the standby's copy")
    for cable in cables[leader]:
        cable.state = "whole"
    assert callers(site) == ["125"]
    assert leaders(site) == [leader.address]


def test_a_leader_that_loses_the_relay_hands_over(new_site):
    site = new_site
    cables = {each: site.lay_cables(each, "--audio-relay") for each in site.managers}
    for manager in site.managers:
        manager.arguments += ["--advertise-audio-relay", site.north["audio-relay"].address]
    site.start()
    leader, standby = site.roles()
    cables[leader][0].state = "silent"

    site.radios["1"].call("471255")
    wait_for(lambda: site.leads(standby) and not site.leads(leader), "the change")
    assert callers(site) == ["125"]


@pytest.mark.parametrize("meanwhile", ["one leader", "two leaders", "the other has gone"])
def test_an_emergency_that_only_a_dead_leader_had_rings_when_that_returns(site, meanwhile):
    radio = site.radios["1"]
    leader, standby = site.roles()
    standby.stop(signal.SIGKILL)
    site.postgres.stop()
    radio.call("471183")
    radio.call("471255")
    leader.stop(signal.SIGKILL)
    decoder = site.north["selcall-decoder"]
    decoder.stop(signal.SIGKILL)
    decoder.start()
    if meanwhile == "the other has gone":
        site.postgres.start()
    standby.start()
    assert shown(site.desk()) == ([], [])
    if meanwhile == "the other has gone":
        site.events()
        standby.stop()
    if meanwhile == "two leaders":
        standby.stop()
        standby.start()
        site.desk()

    leader.start()
    site.desk(lambda desk: shown(desk) == ([("125", Call.EMERGENCY)], ["118"]))


def test_a_leader_with_a_new_disk_gets_the_calls_from_the_journal(site):
    leader, standby = site.roles()
    standby.stop()
    site.radios["1"].call("471255")
    leader.stop(signal.SIGKILL)
    set_flag(leader, "--state", site.folder / "new-disk")
    leader.start()

    assert shown(site.desk()) == ([("125", Call.EMERGENCY)], [])
    wait_for(lambda: "standby: none is connected" in site.status().faults, "the fault")


def test_a_second_host_takes_the_whole_zone_and_gives_the_relay_back(new_site):
    site = new_site
    site.config["channels"][0]["open_working"] = "true"
    first_host = [site.north["audio-relay"], site.north["selcall-decoder"]]
    second_host = [site.add_twin(service) for service in first_host]
    for flag, first, second in zip(("--audio-relay", "--selcall-decoder"), first_host, second_host):
        for service in site.services:
            if flag in service.arguments and get_flag(service, flag) == first.address:
                set_flag(service, flag, f"{first.address},{second.address}")
    site.start()
    radio = site.radios["1"]
    leader, _ = site.roles()
    radio.call("471183")
    for service in [*first_host, leader]:
        service.stop(signal.SIGKILL)
    site.wait_until_ready(apart_from="standby")

    radio.call("471233")
    site.cli("talk", "1", "--say", "Go ahead.")
    for service in [*first_host, leader]:
        service.start()
    wait_for(lambda: first_host[0].metric("pentone_relay_managed"), "the return", ignore=OSError)
    wait_for(lambda: site.serving(first_host[1]), "its decoder", ignore=grpc.RpcError)
    headset = Headset(site.relay())
    headset.wait("channels", lambda status: status.state == 1)
    assert headset.press().state == Floor.GRANTED
    headset.speak(sound.whistle(700, 0.5))
    headset.release()
    wait_for(lambda: sound.seconds_at(700, radio.heard()) > 0.4, "the voice")
    radio.call("471255")
    assert callers(site) == ["118", "123", "125"]
