"""bench/load counts what arrives, and fails when something does not. Times are its own business."""
import re
import subprocess
import sys

from harness import BIN, ROOT, clean_environment

MISTUNED = """#!/bin/sh
# The site that is applied expects calls that no radio of the benchmark sends.
[ "$2" != apply ] || sed -i s/4KKKK/7KKKK/ "$3"
exec {pentone} "$@"
"""


def load(*arguments, programs=BIN):
    return subprocess.run([sys.executable, "-B", ROOT / "bench/load", "--no-build", *arguments],
                          capture_output=True, text=True,
                          env=clean_environment(PENTONE_BIN=str(programs)))


def lost_and_sent(done, what):
    found = re.search(rf"no {what}: ([\d,]+) of ([\d,]+)", done.stdout)
    assert found, done.stdout + done.stderr
    return [int(number.replace(",", "")) for number in found.groups()]


def test_frames_calls_and_grants_arrive_and_the_status_follows_the_verdicts():
    done = load("largest", "--seconds", "4", "--desks", "20")

    for what in ("frame lost", "call missed", "talk refused"):
        lost, sent = lost_and_sent(done, what)
        assert lost < sent, done.stdout
    assert done.returncode == int("MISSED" in done.stdout)


def test_it_fails_a_site_that_misses_its_calls(tmp_path):
    programs = tmp_path / "bin"
    programs.mkdir()
    (tmp_path / "bench").symlink_to(BIN.parent / "bench")
    for program in BIN.iterdir():
        if program.name != "pentone":
            (programs / program.name).symlink_to(program)
    (programs / "pentone").write_text(MISTUNED.format(pentone=BIN / "pentone"))
    (programs / "pentone").chmod(0o755)

    done = load("largest", "--seconds", "3", "--desks", "20", programs=programs)

    lost, sent = lost_and_sent(done, "call missed")
    assert lost == sent > 0
    assert "MISSED largest: no call missed" in done.stdout
    assert done.returncode == 1


def test_a_small_journal_is_filled_searched_and_appended_to():
    done = load("journal", "--events", "10000")

    assert re.search(r"appended: [\d,]+, over 1,000\n", done.stdout), done.stdout + done.stderr


def test_an_unknown_scenario_is_wrong_usage():
    done = load("fastest")

    assert done.returncode == 2 and "there is no scenario fastest" in done.stderr
