"""Two Compose projects, each with its own network and its own address on ours.

Zone north runs on the centre's host. Zone east runs on the second, and its standby on the centre's.
"""
import itertools
import socket
import time

import pytest
from harness import wait_for
from harness.depot import Depot
from harness.engine import CENTRE, OUTSIDE, SECOND_HOST, docker

pytestmark = pytest.mark.slow
NUMBERS = (str(number) for number in itertools.count(201))
CHANNELS = {"north": "1", "east": "2"}


@pytest.fixture(scope="module")
def running_depot(tmp_path_factory):
    # A name server that never answers, as on a site that has lost its uplink.
    with Depot(tmp_path_factory.mktemp("depot")) as depot, \
            socket.socket(type=socket.SOCK_DGRAM) as name_server:
        name_server.bind((OUTSIDE, 53))
        depot.init()
        depot.centre.up()
        depot.wait_until_well()

        depot.add_zone("east", "2", SECOND_HOST)
        depot.init("--zone", f"east@{SECOND_HOST},{CENTRE}")
        depot.centre.up()
        depot.second.up()
        depot.cli("config", "apply", depot.folder / "site.yaml")
        depot.acknowledged = []
        yield depot


def call(depot, zone):
    """A new radio calls, again if need be, as a driver would, until it is acknowledged."""
    number = next(NUMBERS)
    start = time.monotonic()
    depot.radios[CHANNELS[zone]].call_until_acknowledged(f"47{number}3")
    print(f"{zone} acknowledged {number} after {time.monotonic() - start:.1f} s")
    depot.acknowledged.append(number)


@pytest.fixture(autouse=True)
def each_call_is_in_the_journal_once(depot):
    yield
    depot.wait_until_well()
    for zone in CHANNELS:
        call(depot, zone)
    assert depot.callers() == depot.acknowledged


def leader_of(depot, zone):
    """Its project and its service."""
    host, port = depot.zones()[zone]["leader"].split(":")
    return (depot.second if host == SECOND_HOST else depot.centre,
            f"{zone}-calls" if port.endswith("4") else f"{zone}-calls-2")


def test_a_zone_and_its_standby_join_with_the_files_that_init_wrote(depot):
    for project in (depot.centre, depot.second):
        project.wait_until_healthy()

    east = depot.zones()["east"]
    assert {address.split(":")[0] for address in [east["leader"], *east["standbys"]]} == {
        CENTRE, SECOND_HOST}
    networks = [set(project.inspect("east-relay")["NetworkSettings"]["Networks"])
                for project in (depot.centre, depot.second)]
    assert networks == [{depot.centre.network}, {depot.second.network}]


@pytest.mark.parametrize("harm", ["kill", "pause", "disconnect"])
def test_the_standby_on_the_other_host_takes_over(depot, harm):
    project, leader = leader_of(depot, "east")
    name = project.container(leader)
    call(depot, "east")
    project.disconnect(leader) if harm == "disconnect" else docker(harm, name)

    call(depot, "east")
    assert leader_of(depot, "east")[0] is not project
    if harm == "disconnect":
        project.connect(leader)
    else:
        docker("start" if harm == "kill" else "unpause", name)


def test_the_zones_carry_on_while_the_centre_is_cut_off(depot):
    cut = ("config-store", "config-store-2", "postgres")
    for service in cut:
        depot.centre.disconnect(service)
    call(depot, "east")
    call(depot, "north")
    depot.second.compose("restart")
    call(depot, "east")

    for service in reversed(cut):
        depot.centre.connect(service)


def test_a_zone_carries_on_with_the_other_hosts_relay_and_decoder(depot):
    docker("kill", depot.second.container("east-relay"))
    docker("pause", depot.second.container("east-decoder"))
    call(depot, "east")

    docker("unpause", depot.second.container("east-decoder"))
    depot.second.up()


@pytest.mark.parametrize("service", ["north-relay", "postgres", "north-radio"])
def test_a_container_with_a_new_address_is_found_by_its_name(depot, service):
    with depot.centre.new_address(service):
        call(depot, "north")
        depot.wait_until_well()


def test_a_name_that_was_long_unknown_is_looked_up_again_every_few_seconds(depot):
    """Docker forgets a name whose container is away, and gRPC would ask ever more seldom."""
    centre = depot.centre
    # The outage is the scene: after it, gRPC's next look-up would be a minute away.
    with centre.new_address("north-relay", meanwhile=lambda: time.sleep(120)):
        start = time.monotonic()
        wait_for(lambda: "faults" not in depot.zones()["north"], "the zone to be well", pause=0.2)
        print(f"well after {time.monotonic() - start:.1f} s")
