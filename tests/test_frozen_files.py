"""What a frozen version stored opens whole."""
import json
import shutil

import pytest
from harness import ROOT, stored, wait_for
from harness.console import Console
from pentone.v1.event_pb2 import Event

VERSIONS = sorted((ROOT / "tests/frozen").glob("[0-9]*"))


def holds(now, then):
    """Later versions may add fields."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_the_database_the_outbox_and_the_users_open_whole(new_site, version):
    site, expected = new_site, json.loads((version / "expected.json").read_text())
    manager = site.north["call-manager"]
    stored.backup(site, "restore", version / "database.backup")
    site.store.start()
    site.wait_until_serving(site.store)
    assert holds(stored.centre_of(site), expected["centre"])
    assert holds(stored.journal_of(site), expected["journal"])
    assert site.cli("config", "diff", version / "site.yaml").stdout == "no differences\n"

    manager.folder.mkdir()
    for path in version.glob("outbox.sqlite*"):
        shutil.copy(path, manager.folder)
    manager.start()
    wait_for(lambda: manager.metric("pentone_zone_leader"), ignore=OSError)
    assert stored.desk_of(site) == expected["desk"]
    only_in_the_outbox = ["ALARM_RAISED", "PATCH_CREATED", "LINK_MESSAGE_RECEIVED"]
    assert not [event for event in expected["journal"] if event["type"] in only_in_the_outbox]
    assert [Event.Type.Name(event.type)
            for event in site.events(*only_in_the_outbox)] == only_in_the_outbox

    console = Console(site)
    shutil.copy(version / "users", console.users)
    console.start()
    assert console.cookie("ann") and console.sign_in("ann", "wrong").status == 401
