"""A program that was written against a frozen version of the API or the flags keeps working."""
import shutil

import pytest
from harness import ROOT
from harness.compatibility import breaks, describe, flags

VERSIONS = sorted((ROOT / "tests/frozen").glob("[0-9]*"))


def test_the_api_keeps_every_frozen_versions_promises():
    now = describe()

    assert VERSIONS
    for version in VERSIONS:
        assert breaks((version / "api.binpb").read_bytes(), now) == []


def test_every_frozen_command_flag_and_variable_is_still_there():
    def each(lines):
        for words in map(str.split, lines):
            command = " ".join(word for word in words if word[0].islower())
            yield from (f"{command}: {word}" for word in words)

    now = set(each(flags()))

    for version in VERSIONS:
        frozen = set(each((version / "flags.txt").read_text().splitlines()))
        assert "pentone config apply: --keep-subscribers" in frozen and frozen - now == set()


@pytest.mark.parametrize("file, old, new, verdict", [
    ("patch", "string desk = 4;", "", "Patch.desk is gone"),
    ("patch", "string desk = 4;", "string maker = 4;", "Patch.desk is gone"),
    ("patch", "string desk = 4;", "string desk = 40;", "Patch.desk: number has changed"),
    ("patch", "string desk = 4;", "bytes desk = 4;", "Patch.desk: type has changed"),
    ("patch", "string desk = 4;", "repeated string desk = 4;", "Patch.desk: type has changed"),
    ("patch", "string desk = 4;", "oneof by { string desk = 4; }", "Patch.desk: oneof has changed"),
    ("patch", "string desk = 4;", "string desk = 4; string note = 40;", None),
    ("priority", "HIGH = 3", "HIGH = 30", "Priority.PRIORITY_HIGH: number has changed"),
    ("link", '"30m"', '"20m"', "LinkSettings.max_duration: default has changed"),
    ("link", 'max: "1h"', 'max: "59m"', "LinkSettings.sync_time: max is stricter"),
    ("link", 'max: "1h"', 'max: "61m"', None),
    ("link", 'min: "20ms"', 'min: "1s"', "LinkSettings.slot: min is stricter"),
    ("link", "message Station {", "message Station { int32 a = 9 [(setting).required = true];",
     "Station.a is new, and required"),
    ("selcall_decoder", "(stream ", "(", "SelcallDecoder.WatchTones: response has changed"),
    ("selcall_decoder", "ROLE_SERVICE", "ROLE_GATEWAY",
     "SelcallDecoder.WatchTones: roles is stricter")])
def test_a_breaking_change_is_named_and_an_addition_is_none(tmp_path, file, old, new, verdict):
    shutil.copytree(ROOT / "proto/pentone", tmp_path / "pentone")
    path = tmp_path / f"pentone/v1/{file}.proto"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))

    assert breaks(describe(), describe(tmp_path)) == ([verdict] if verdict else [])
