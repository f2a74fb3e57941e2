"""Points on a Modbus TCP server that is not ours."""
import signal

import pytest
from harness import wait_for
from harness.peers import ModbusDevice
from pentone.v1 import call_manager_pb2


def state_of(site, point):
    points = site.calls().ListPoints(call_manager_pb2.ListPointsRequest()).points
    return next(state for state in points if state.point == point)


def wait_for_point(site, point, on):
    def reached():
        state = state_of(site, point)
        return state.on == on and not state.fault
    wait_for(reached, f"{point} to be {on}")


@pytest.fixture
def device(new_site, tmp_path):
    with ModbusDevice(tmp_path) as device:
        def point(name, wire, **more):
            return dict(more, id=name, zone="north", modbus={"address": device.address} | wire)
        new_site.config["points"] = [
            point("siren", {"coil": 0}, output=True),
            point("lamp", {"coil": 1}, output=True, inverted=True),
            point("door", {"discrete_input": 0}),
            point("mains", {"discrete_input": 1}, inverted=True),
            point("slow", {"discrete_input": 7}, debounce="10s")]
        new_site.start()
        wait_for_point(new_site, "mains", True)
        yield device


def test_inputs_are_read_and_outputs_written_each_with_its_polarity(new_site, device):
    site = new_site
    for coil in (15, 8, 9):
        device.set_coil(coil, True)
    wait_for_point(site, "door", True)
    wait_for_point(site, "mains", False)
    assert not state_of(site, "slow").on

    wait_for(lambda: device.coil(1), "the inverted output to be off")
    site.cli("point", "siren", "on")
    site.cli("point", "lamp", "on")
    wait_for(lambda: device.coil(0) and not device.coil(1), "both outputs")


def test_an_output_outlasts_a_restart_of_the_gateway_and_of_the_device(new_site, device):
    site = new_site
    site.cli("point", "siren", "on")
    wait_for(lambda: device.coil(0))
    before = len(device.writes_to(0))
    site.north["radio-gateway"].stop(signal.SIGKILL)
    wait_for(lambda: state_of(site, "siren").fault)
    site.north["radio-gateway"].start()
    wait_for_point(site, "siren", True)
    assert "0" not in device.writes_to(0)[before:]

    device.stop()
    wait_for(lambda: "Modbus device" in state_of(site, "door").fault)
    site.radios["1"].call("471233")
    device.start()
    wait_for(lambda: device.coil(0), "the output to be restored")
    wait_for_point(site, "door", False)

    device.set_coil(0, False)
    wait_for(lambda: device.coil(0), "the output to be set again")


def test_a_contact_or_a_unit_that_is_not_there_is_a_fault_of_that_point_alone(new_site, device):
    site = new_site
    for name, wire in (("beyond", {"discrete_input": 8}), ("absent", {"unit": 2, "coil": 0})):
        site.config["points"].append(
            {"id": name, "zone": "north", "modbus": {"address": device.address} | wire})
    site.wait_until_ready = lambda: None
    site.apply()

    wait_for(lambda: "Illegal data address" in state_of(site, "beyond").fault)
    wait_for(lambda: "unit 2" in state_of(site, "absent").fault)
    device.set_coil(8, True)
    wait_for_point(site, "door", True)
    wait_for_point(site, "slow", False)
