"""Containers come and go, and nothing is lost."""
import random

import pytest
from harness.engine import docker
from harness.holdings import assert_all_kept, fill, holdings

pytestmark = pytest.mark.slow


@pytest.fixture
def busy_depot(depot):
    fill(depot)
    return depot


def test_down_and_up_lose_nothing(busy_depot):
    before = holdings(busy_depot)
    busy_depot.centre.compose("down")
    busy_depot.centre.compose("up", "--detach", "--wait")

    assert_all_kept(before, holdings(busy_depot))
    busy_depot.radios["1"].call("471233")


@pytest.mark.parametrize("seed, how", [(1, "restart"), (2, "kill")])
def test_a_restart_of_every_container_in_any_order_loses_nothing(busy_depot, seed, how):
    centre = busy_depot.centre
    before = holdings(busy_depot)
    order = random.Random(seed)
    names = [centre.container(service) for service in centre.services()]
    # After a kill they all start in another order, and so with each other's addresses.
    for command in (["restart"] if how == "restart" else ["kill", "start"]):
        order.shuffle(names)
        for name in names:
            docker(command, name)

    assert_all_kept(before, holdings(busy_depot))
    busy_depot.radios["1"].call("471233")
    centre.wait_until_healthy()


def test_a_backup_is_restored_while_calls_go_on(busy_depot):
    centre, radio = busy_depot.centre, busy_depot.radios["1"]
    before = holdings(busy_depot)
    backup = centre.compose("exec", "-T", "postgres", "pentone-backup", "create", "-", text=False)
    busy_depot.restore(backup.stdout, meanwhile=lambda: radio.call("471305"))

    after = holdings(busy_depot)
    assert after["calls"].pop("130")
    assert_all_kept(before, after)
    assert busy_depot.callers().count("130") == 1
