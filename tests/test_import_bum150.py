"""A BUM-150's file becomes a site that plays what the amplifier would."""
import functools
import itertools
import shlex

import pytest
import yaml

from harness import ROOT
from harness.site import pentone
from harness.story import Story

EXAMPLE = ROOT / "examples/BUM150.TXT"


def imported(settings, *flags, **options):
    return pentone("import", "bum150", "-", *flags, input=settings.replace(" ", "\n"), **options)


@pytest.fixture
def simulate(tmp_path):
    return functools.partial(Story, tmp_path)


@pytest.fixture
def school():
    return pentone("import", "bum150", EXAMPLE).stdout


def played(story, line=1):
    """When each message but the siren started, and which."""
    return [(event["at"] - float(event["duration"][:-1]), event["message"])
            for event in story.of("MESSAGE_PLAYED")
            if event["channel"] == f"line-{line}" and event["message"] != "siren"]


def changes(story, line=1):
    """The minutes at which the line went over to another message."""
    return [(int(next(run)[0] // 60), message)
            for message, run in itertools.groupby(played(story, line), lambda each: each[1])]


def heard(story, start, end, line=1):
    return {message for at, message in played(story, line) if start <= at < end}


def test_the_example_is_a_valid_site_and_the_report_accounts_for_it(school):
    report = pentone("import", "bum150", EXAMPLE).stderr

    assert pentone("config", "check", "-", input=school).stderr == ""
    assert "not understood" not in report
    assert "OVER_TST" in report.split("no effect")[1].split("to do")[0]
    assert "MSG03.MP3 (message 7): missing" in report
    lines = [each["loudspeaker"] for each in yaml.safe_load(school)["channels"]]
    assert [line.get("probe") for line in lines] == [
        {"sensitivity": "high"}, {"sensitivity": "high"}, None, {"sensitivity": "high"}]
    assert {line["sign"] for line in lines} == {"blinking"}


def test_the_examples_script_warns_latches_and_then_evacuates_in_stages(school, simulate):
    story = simulate(school, (ROOT / "examples/bum150.script").read_text())

    assert played(story)[0] == (pytest.approx(35, abs=1), "1")
    assert heard(story, 60, 70) == {"1"}
    assert changes(story, 1) == changes(story, 4) == [(0, "1"), (2, "5")]
    assert changes(story, 2) == [(3, "6"), (6, "5")]
    assert changes(story, 3) == []
    assert "siren" in {event["message"] for event in story.of("MESSAGE_PLAYED")}


def test_a_shared_loop_gives_way_to_a_following_one_while_that_is_closed(school, simulate):
    story = simulate(school, "0s input 3 closed; 1m input 2 closed; 3m input 2 open; 4m end")

    assert changes(story, 2) == [(0, "3"), (1, "2"), (3, "3")]
    assert changes(story, 3) == []


@pytest.mark.parametrize("loop, minutes", [(1, 2), (4, 10)])
def test_a_stuck_loop_starts_again_after_its_timeout(school, simulate, loop, minutes):
    story = simulate(school, f"0s input {loop} closed; 1m stop; 15m end")

    assert min(at for at, _ in played(story) if at > 61) // 60 == 1 + minutes


def test_a_short_and_a_damaged_sign_circuit_are_faults_and_no_alarm(school, simulate):
    story = simulate(school, "10s input 1-shorted closed; 10s input 1 closed; "
                     "1m input 1 open; 1m input 1-shorted open; 2m input signs-damaged closed")

    assert played(story) == []
    assert [(event["at"] // 60, event["reason"]) for event in story.of("POINT_CHANGED")
            if event["point"] == "healthy"] == [(0, "ON"), (0, "OFF"), (1, "ON"), (2, "OFF")]


@pytest.mark.parametrize("settings, number, expected", [
    ("SCR4_MESS1=5", 4, [(0, "5")]),
    ("SCR3_MESS1=5 SCR3_DURAT1=5", 3, [(0, "5")]),
    ("SCR1_DELAY=1 SCR1_MESS1=6 SCR1_DURAT1=3 SCR1_MESS2=5", 1, [(1, "6"), (4, "5")]),
    ("SCR5_DELAY=1 SCR5_MESS1=6 SCR5_DURAT1=2 SCR5_MESS2=5 SCR5_DURAT2=3", 5,
     [(1, "6"), (3, "5"), (6, "6"), (8, "5")]),
    ("SCR7_MESS1=4 SCR7_DURAT1=2 SCR7_MESS2=6 SCR7_DURAT2=3 SCR7_MESS3=5", 7,
     [(0, "4"), (2, "6"), (5, "5")]),
    ("SCR15_MESS1=4 SCR15_DURAT1=2 SCR15_MESS2=6 SCR15_DURAT2=2 SCR15_MESS3=5 SCR15_DURAT3=3", 15,
     [(0, "4"), (2, "6"), (4, "5"), (7, "4"), (9, "6")]),
    ("SCR1_MESS1=6 SCR1_MESS2=5", 1, [(0, "6")]),
    ("SCR1_DELAY=4 SCR1_MESS1=6 SCR1_DURAT1=8 SCR1_MESS2=5 SCR_STEP_DIV=4", 1,
     [(1, "6"), (3, "5")])])
def test_scenarios_keep_the_manuals_times(simulate, settings, number, expected):
    story = simulate(imported(settings).stdout, f"0s scenario {number}; 10m end")

    assert changes(story) == expected


def test_the_manuals_example_has_priorities_and_a_name_that_it_does_not_define(simulate):
    done = pentone("import", "bum150", "-", input=(
        "NET_ADR_L1=3 (NET_ADR=3)\nSCR1_LINE=1\nMSS1_PRIOR=1\nMSS2_PRIOR=1\nMSS3_PRIOR=2\n"
        "MSS4_PRIOR=3\nTBL_CHECK=Y\n"))
    story = simulate(done.stdout, "0s input 4 closed; 1m input 3 closed; 2m input 1 closed; "
                     "3m input 2 closed; 5m end")

    assert 'not understood (1):\n  line 2 "SCR1_LINE=1"' in done.stderr
    assert [heard(story, start, start + 40) for start in (40, 100, 160, 220)] == [
        {"4"}, {"3"}, {"1"}, {"1", "2"}]


def test_lines_with_different_messages_take_turns_on_the_amplifier(simulate):
    site = imported("SCR4_MESS1=5 EXCLUSIVE=#2 SCR4_MESS1=6").stdout
    story = simulate(site, "0s scenario 4; 1m end")

    starts = sorted(played(story, 1) + played(story, 2))
    assert [message for _, message in starts[:4]] == ["5", "6", "5", "6"]
    assert all(later[0] - earlier[0] >= 5 for earlier, later in zip(starts, starts[1:]))


def test_the_model_is_taken_from_the_settings_or_the_flag():
    def targets(*arguments):
        inputs = yaml.safe_load(imported(*arguments).stdout)["announcements"]["inputs"]
        return "".join(each["targets"][0][-1] for each in inputs)

    assert targets("") == targets("SHARE3=2", "--lines", 1) == "1111"
    assert targets("", "--lines", 4) == "1234"
    assert targets("SHARE3=2") == "1224"


def test_case_blanks_and_leading_zeros_do_not_matter():
    loose = "\t scr01_Mess1 =\t005 ; первый\r\n\r\nExclusive = # 02\r\ntbl_invert=y\r\n\x1a"

    assert (pentone("import", "bum150", "-", input=loose).stdout
            == imported("SCR1_MESS1=5 EXCLUSIVE=#2 TBL_INVERT=Y").stdout)


@pytest.mark.parametrize("settings, said", [
    ("", "has no settings, so all are the defaults"),
    ("SCHL_VAR=2", "SCHL_VAR: no loop is supervised"),
    ("MSS1_PRIOR=9", "takes the default"),
    ("TIMEOUT=2 TIMEOUT=3", "line 1: TIMEOUT is set again on line 2"),
    ("SCR17_MESS1=1", "has no such setting"),
    ("SCR1_MESS1=1 SCR1_MESS2=2", "SCR1_MESS2: an earlier step has no duration"),
    ("NET_ADR=7 NET_ADR_L4=7 SCR1_MESS1=1 EXCLUSIVE=#4 SCR1_MESS1=2", "#4 SCR1_MESS1: its line")])
def test_what_does_not_carry_over_is_reported(settings, said):
    done = imported(settings)

    assert said in done.stderr
    assert pentone("config", "check", "-", input=done.stdout).stderr == ""


@pytest.mark.parametrize("settings, error", [
    ("TBL_BLINK=Y TIMEOUT=6", '-:2: TIMEOUT must be from 1 to 5, and is "6"'),
    ("TBL_BLINK=1", '-:1: TBL_BLINK must be Y or N, and is "1"'),
    ("SCR1_DELAY=99999999999", "-:1: SCR1_DELAY must be from 0 to 30"),
    ("SCR1_MESS1=1 SCR1_DURAT1=1 SCR1_MESS3=1", "-:3: scenario 1 has a step 3 but no step 2"),
    ("number,name 1,Bus", "-:1: no line is NAME=value"),
    pytest.param(";" * (2 << 20), "larger than the limit of 1 MiB", id="large")])
def test_a_bad_file_prints_no_site(settings, error):
    done = imported(settings, check=False)

    assert (done.returncode, done.stdout) == (1, "") and error in done.stderr


def test_a_second_amplifier_joins_the_scenarios_and_importing_again_changes_nothing(
        school, simulate, tmp_path):
    site = tmp_path / "merged.yaml"
    site.write_text(school)
    assert pentone("import", "bum150", EXAMPLE, "--site", site).stdout == school
    both = imported("SCR1_MESS1=2", "--site", site, "--prefix", "annex-").stdout

    story = simulate(both, "0s scenario 1; 1m end")

    assert {(event["channel"], event["message"]) for event in story.of("MESSAGE_PLAYED")
            if event["message"] != "siren"} == {
        ("line-1", "5"), ("line-4", "5"), ("annex-line-1", "annex-2")}


def test_a_cards_sounds_are_uploaded_by_the_reports_commands(centre, tmp_path):
    card = tmp_path / "Bob's card"
    card.mkdir()
    assert "neither settings nor messages" in centre.cli("import", "bum150", card,
                                                         check=False).stderr
    for name in ("msg01.mp3", "MESSAGE2.MP3", "MSG02.MP3", "Sound1.mp3", "DEFENSE.MP3"):
        pentone("encode", "--standard", "zvei1", "12345", "-o", tmp_path / "sound.mp3")
        (tmp_path / "sound.mp3").rename(card / name)
    assert "line-1" in centre.cli("import", "bum150", card).stdout
    (card / "bum100.txt").write_text("SCR1_MESS1=7\nSIREN_INSERT=Y\nEXCLUSIVE=#2\n")

    done = centre.cli("import", "bum150", card)
    commands = [shlex.split(line.split(": pentone ")[1]) for line in done.stderr.splitlines()
                if ": pentone message upload" in line]
    for command in commands:
        centre.cli(*command)

    assert {command[2]: command[3].rsplit("/")[-1] for command in commands} == {
        **dict.fromkeys(["1", "3", "4", "5", "7", "test"], "msg01.mp3"),
        **dict.fromkeys(["bell-1", "bell-2", "bell-3", "bell-4"], "Sound1.mp3"),
        "2": "MESSAGE2.MP3", "6": "MSG02.MP3", "defence": "DEFENSE.MP3"}
    assert "SIREN_INSERT: the card has no RING_A.MP3" in done.stderr
    assert "line-2" not in done.stdout
    assert centre.cli("config", "apply", "-", input=done.stdout).stderr == ""
