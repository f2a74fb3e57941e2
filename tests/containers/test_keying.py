"""Whatever is done to a gateway's container, no transmitter stays on."""
import os
import signal
import time

import pytest
from harness import wait_for
from harness.desk import Headset
from harness.engine import docker


@pytest.fixture
def radios(depot):
    """A rig under rigctld and a USRP radio, both keyed by a desk."""
    radios = {"rig": depot.rig, "1": depot.radios["1"]}
    headsets = [Headset(depot.relay(), channel) for channel in radios]
    for headset in headsets:
        headset.keep_talking()
    wait_for(lambda: all(radio.keyed for radio in radios.values()), "both to be keyed")
    yield radios.values()
    for headset in headsets:
        headset.call.cancel()


def wait_until_unkeyed(radios):
    start = time.monotonic()
    wait_for(lambda: not any(radio.keyed for radio in radios), "both to be unkeyed")
    print(f"unkeyed after {time.monotonic() - start:.2f} s")


def test_a_gateway_that_crashes_is_unkeyed_from_within_its_container(depot, radios):
    centre = depot.centre
    # With no second guard, and no restart, only the guard beside the gateway can do it.
    centre.compose("stop", "north-guard")
    gateway = centre.container("north-radio")
    docker("update", "--restart", "no", gateway)
    processes = dict(reversed(line.split()) for line
                     in docker("top", gateway, "-o", "pid,comm").stdout.splitlines())
    guard = int(processes["radio-guard"])
    # The guard is held back, so that it cannot win a race with its container's end by luck.
    os.kill(guard, signal.SIGSTOP)
    os.kill(int(processes["radio-gateway"]), signal.SIGKILL)
    wait_for(lambda: not os.path.exists(f"/proc/{processes['radio-gateway']}"), "its end")
    assert all(radio.keyed for radio in radios)
    assert centre.inspect("north-radio")["State"]["Running"]
    os.kill(guard, signal.SIGCONT)

    wait_until_unkeyed(radios)
    assert docker("wait", gateway).stdout.strip() == str(128 + signal.SIGKILL)
    docker("update", "--restart", "unless-stopped", gateway)


def test_a_container_that_is_killed_is_unkeyed_by_the_second_guard(depot, radios):
    docker("kill", depot.centre.container("north-radio"))

    wait_until_unkeyed(radios)
    assert not depot.centre.inspect("north-radio")["State"]["Running"]


@pytest.mark.slow
def test_the_second_guard_unkeys_a_rig_even_after_the_gateways_network_has_gone(depot, radios):
    guard = depot.centre.container("north-guard")
    docker("pause", guard)
    docker("kill", depot.centre.container("north-radio"))
    docker("wait", depot.centre.container("north-radio"))
    assert depot.rig.keyed
    docker("unpause", guard)

    wait_until_unkeyed([depot.rig])


def test_a_container_that_is_paused_is_unkeyed_by_the_second_guard(depot, radios):
    docker("pause", depot.centre.container("north-radio"))
    try:
        wait_until_unkeyed(radios)
    finally:
        docker("unpause", depot.centre.container("north-radio"))


@pytest.mark.slow
def test_a_missing_second_guard_is_a_fault(depot):
    depot.centre.compose("stop", "north-guard")

    wait_for(lambda: "no second guard" in str(depot.zones()["north"].get("faults")), "the fault",
             pause=0.2)


def test_docker_stop_ends_each_program_cleanly_with_the_transmitters_off(depot, radios):
    centre = depot.centre
    centre.compose("stop", "north-guard")
    centre.compose("stop", "north-radio")
    wait_until_unkeyed(radios)
    centre.compose("stop")

    # One that had outlasted its grace time would have been killed.
    codes = {service: centre.inspect(service)["State"]["ExitCode"] for service in centre.services()}
    assert codes == dict.fromkeys(codes, 0)
