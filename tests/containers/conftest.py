"""Tests on a Docker engine. The scripts that source prepare.sh run them."""
import pytest
from harness.depot import Depot
from harness.engine import CENTRE, latest_logs


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out by scripts/check-compose --short")


@pytest.fixture(scope="module")
def running_depot(tmp_path_factory):
    with Depot(tmp_path_factory.mktemp("depot")) as depot:
        depot.add_channel("north", "unused", CENTRE)
        depot.init()
        depot.centre.up()
        yield depot


@pytest.fixture
def depot(running_depot):
    """The tests of a file share one. Each finds it well, with no call open."""
    running_depot.centre.up()
    running_depot.wait_until_well()
    running_depot.end_calls()
    return running_depot


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.failed:
        report.sections.append(("Containers' stdout", latest_logs()))
