"""Speed dials in the config-store, and their commands."""
import json

import grpc
import pytest
from pentone.v1 import config_store_pb2 as api

Code = grpc.StatusCode


@pytest.fixture
def store(centre):
    """With no speed dials."""
    centre.config.pop("speed_dials", None)
    centre.apply()
    return centre.config_store()


def code_of(method, request):
    with pytest.raises(grpc.RpcError) as error:
        method(request)
    return error.value.code()


def create(entry, number, name="", **more):
    return api.CreateSpeedDialRequest(speed_dial={"entry": entry, "number": number, "name": name},
                                      **more)


def listed(store):
    return [(dial.entry, dial.number, dial.name)
            for dial in store.ListSpeedDials(api.ListSpeedDialsRequest()).speed_dials]


def revision(store):
    return store.GetSite(api.GetSiteRequest()).revision.number


def test_each_change_is_a_revision_and_a_stale_etag_changes_nothing(centre, store):
    before = revision(store)
    doctor = store.CreateSpeedDial(create(165, "(0 66 61) 12-34", "Doctor"))
    store.CreateSpeedDial(create(0, "+49 30 5 P 12"))
    assert store.GetSpeedDial(api.GetSpeedDialRequest(entry=165)) == doctor

    change = api.UpdateSpeedDialRequest(
        speed_dial={"entry": 165, "number": "112", "etag": doctor.etag})
    changed = store.UpdateSpeedDial(change)

    assert listed(store) == [(0, "+49 30 5 P 12", ""), (165, "112", "Doctor")]
    assert code_of(store.UpdateSpeedDial, change) == Code.ABORTED
    assert code_of(store.DeleteSpeedDial,
                   api.DeleteSpeedDialRequest(entry=165, etag=doctor.etag)) == Code.ABORTED
    assert store.UpdateSpeedDial(api.UpdateSpeedDialRequest(speed_dial=changed)) == changed
    nameless = store.UpdateSpeedDial(api.UpdateSpeedDialRequest(
        speed_dial={"entry": 165, "number": "9"}, update_mask={"paths": ["name"]}))
    assert (nameless.number, nameless.name) == ("112", "")
    store.DeleteSpeedDial(api.DeleteSpeedDialRequest(entry=165, etag=nameless.etag))
    assert revision(store) == before + 5
    assert "~ speed_dials[165].number" in str(centre.events("SITE_CHANGED")[-3].changes)
    store.RollbackSite(api.RollbackSiteRequest(revision=before + 1))
    assert listed(store) == [(165, "(0 66 61) 12-34", "Doctor")]


def test_a_retry_does_nothing_more(store):
    request = create(7, "110", request_id="once")
    first = store.CreateSpeedDial(request)
    removal = api.DeleteSpeedDialRequest(entry=7, request_id="twice")
    removed = store.DeleteSpeedDial(removal)

    assert store.CreateSpeedDial(request) == first
    assert store.DeleteSpeedDial(removal) == removed
    assert listed(store) == []


def test_wrong_requests_are_refused(store):
    store.CreateSpeedDial(create(7, "110"))

    assert code_of(store.CreateSpeedDial, create(7, "111")) == Code.ALREADY_EXISTS
    for wrong in [create(8, "call me"), create(8, "P5"), create(8, ""), create(1000, "1"),
                  create(None, "1"), create(8, "1" * 65)]:
        assert code_of(store.CreateSpeedDial, wrong) == Code.INVALID_ARGUMENT
    for dial, paths, code in [({"entry": 7, "number": "x"}, [], Code.INVALID_ARGUMENT),
                              ({"entry": 7, "number": "1"}, ["entry"], Code.INVALID_ARGUMENT),
                              ({"entry": 8, "number": "1"}, [], Code.NOT_FOUND)]:
        assert code_of(store.UpdateSpeedDial, api.UpdateSpeedDialRequest(
            speed_dial=dial, update_mask={"paths": paths})) == code
    assert code_of(store.GetSpeedDial, api.GetSpeedDialRequest(entry=8)) == Code.NOT_FOUND
    assert listed(store) == [(7, "110", "")]


def test_the_commands_set_list_and_delete(centre, store):
    centre.cli("speed-dial", "set", "007", "110", "--name", "Police")
    centre.cli("speed-dial", "set", "7", "112")
    centre.cli("speed-dial", "set", "010", "0 12-3")

    assert centre.cli("speed-dial", "list").stdout.split("\n")[1].split() == ["7", "112", "Police"]
    centre.cli("speed-dial", "delete", "7")
    assert json.loads(centre.cli("speed-dial", "list", "--json").stdout)["entry"] == 10
    assert "no telephone number" in centre.cli("speed-dial", "set", 1, "x", check=False).stderr
    assert centre.cli("speed-dial", "set", 1000, "1", check=False).returncode == 2


def test_keeping_subscribers_keeps_speed_dials_unless_the_file_has_any(centre, store):
    store.CreateSpeedDial(create(7, "110"))
    del centre.config["subscribers"]
    keep = ("--keep-subscribers", centre.write_config())

    assert centre.cli("config", "diff", *keep).stdout == "no differences\n"
    assert "nothing changed" in centre.cli("config", "apply", *keep).stdout
    centre.config["speed_dials"] = [{"entry": 8, "number": "112"}]
    centre.write_config()
    assert "- speed_dials[7].number" in centre.cli("config", "diff", *keep).stdout
    centre.cli("config", "apply", *keep)
    assert listed(store) == [(8, "112", "")]
