"""From the last release to this tree. scripts/check-upgrade builds the images."""
import json
import os
import subprocess

import pytest
from harness import wait_for
from harness.depot import SIP_PORT, Depot
from harness.engine import CENTRE, docker
from harness.holdings import assert_all_kept, fill, holdings
from harness.radio import passes

OLD = os.environ["PENTONE_OLD_IMAGE"]
NEW = os.environ["PENTONE_NEW_IMAGES"].split()
CHANNELS = {"north": "1", "south": "2"}


@pytest.fixture
def depot(tmp_path):
    """The released version, with an emergency ringing in zone north."""
    with Depot(tmp_path, OLD) as depot:
        depot.add_zone("south", "2", CENTRE)
        depot.add_channel("north", "3", CENTRE)
        depot.add_channel("south", "4", CENTRE)
        depot.config["links"] = {"traffic_channels": 2}
        # The release cannot listen on 0.0.0.0.
        depot.config["trunks"][0]["listen"] = f"127.0.0.1:{SIP_PORT}"
        depot.init()
        depot.centre.up()
        depot.wait_until_well()
        fill(depot)
        yield depot


def use_image(depot, image):
    depot.image = depot.centre.image = image
    depot.init()


def images_in_use(depot):
    return {depot.centre.inspect(service)["Config"]["Image"] for service in depot.centre.services()}


def old_client(depot, *arguments):
    """The released `pentone` command, as `docker` is to run it."""
    variables = [f"--env={name}={value}" for name, value in depot.environment().items()]
    return ["run", "--rm", f"--network={depot.centre.network}", "--user=0", *variables,
            f"--volume={depot.folder}:{depot.folder}:ro", OLD, "pentone", *arguments]


@pytest.mark.parametrize("image", NEW)
def test_the_releases_volumes_open_whole(depot, image):
    before = holdings(depot)
    depot.centre.compose("down")
    use_image(depot, image)
    depot.centre.compose("up", "--detach", "--wait")

    assert images_in_use(depot) == {image}
    assert_all_kept(before, holdings(depot))
    depot.radios["2"].call("471243")

    backup = depot.centre.compose("exec", "-T", "postgres", "pentone-backup", "create", "-",
                                  text=False)
    before = holdings(depot)
    depot.restore(backup.stdout)
    assert_all_kept(before, holdings(depot))


def test_a_database_of_another_major_version_is_left_alone_with_a_reason(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("99\n")
    tmp_path.chmod(0o755)
    names = ("DATABASE_PASSWORD_FILE", "TLS_CERT", "TLS_KEY")
    done = docker("run", "--rm", "--network=none", f"--volume={tmp_path}:/state:ro",
                  "--env=PENTONE_STATE=/state", *(f"--env=PENTONE_{name}=unread" for name in names),
                  NEW[0], "pentone-postgres", check=False)

    assert done.returncode == 1
    assert "of PostgreSQL 99, which this image does not have" in done.stderr


def steps(depot):
    """The order of docs/operations.md. The gateways come last, to meet the new services."""
    yield from (["config-store"], ["config-store-2"], ["postgres", "first-site"])
    for zone in CHANNELS:
        first, second = f"{zone}-calls", f"{zone}-calls-2"
        first_leads = depot.zones()[zone]["leader"].endswith("4")
        yield from ([second], [first]) if first_leads else ([first], [second])
        yield from ([f"{zone}-decoder"], [f"{zone}-relay"])
    for zone in CHANNELS:
        yield [f"{zone}-guard", f"{zone}-radio", f"{zone}-phone"]
    yield ["console"]


def assert_zones_work_together(depot, emergencies):
    zones = depot.wait_until_well()
    for name, zone in zones.items():
        # Each zone works out the desk's state from what the other tells it.
        status = docker(*old_client(depot, "status", "--json", "--call-manager", zone["leader"]))
        calls = json.loads(status.stdout)["desk"]["calls"]
        assert {call["id"] for call in calls if call["kind"] == "EMERGENCY"} == emergencies, name
    docker(*old_client(depot, "link", "send", "--from", "north", "Still there?", "--zone", "south"))
    passes(depot.radios["3"], depot.radios["4"], 700)


def test_a_running_site_is_upgraded_zone_by_zone_during_an_emergency(depot, browsers):
    depot.radios["2"].call("471245")
    depot.cli("patch", "3", "4")
    emergencies = {call["id"] for call in depot.calls().values()}
    assert len(emergencies) == 2
    password = (depot.folder / "secrets/admin.password").read_text().strip()
    page = browsers(host=CENTRE).sign_in_at(f"https://{CENTRE}:7400", "admin", password)
    before, callers = holdings(depot), depot.callers()
    watched = depot.folder / "watched"
    with watched.open("w") as file:
        watch = subprocess.Popen(["docker", *old_client(depot, "watch", "--json")], stdout=file)

    try:
        use_image(depot, NEW[0])
        for step, services in enumerate(steps(depot)):
            depot.centre.up(*services)
            for offset, channel in enumerate(CHANNELS.values()):
                number = str(201 + 2 * step + offset)
                depot.radios[channel].call_until_acknowledged(f"47{number}3")
                callers.append(number)
            assert_zones_work_together(depot, emergencies)
            print("upgraded", *services)
        wait_for(lambda: callers[-1] in watched.read_text(), "the old client to see the last call")
    finally:
        watch.terminate()
        watch.wait()

    assert images_in_use(depot) == {NEW[0]}
    after = holdings(depot)
    assert set(before.pop("missed")) <= set(after["missed"])
    assert before.pop("calls").items() <= after["calls"].items()
    assert_all_kept(before, after)
    assert depot.callers() == sorted(callers)
    page.see(".emergency-banner", "125")
    docker(*old_client(depot, "answer", "124"))
    assert depot.calls()["124"]["state"] != "RINGING"
