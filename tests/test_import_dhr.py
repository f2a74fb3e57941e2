"""A D.H.R.'s addresses become a site that does what the box would."""
import pytest
from harness import ROOT
from harness.site import pentone
from harness.story import Story

EXAMPLE = ROOT / "examples/dhr.txt"


def imported(text, **options):
    return pentone("import", "dhr", "-", input=text, **options)


@pytest.fixture
def run(tmp_path):
    """On the example, with `more` after it. Simulations start at night, so polling has no times."""
    text = EXAMPLE.read_text() + "*75*3*# *75*4*#\n"
    return lambda script, more="": Story(tmp_path, imported(text + more).stdout, script)


def test_the_example_is_valid_and_an_unacknowledged_input_raises_an_alarm(tmp_path):
    done = pentone("import", "dhr", EXAMPLE)
    assert pentone("config", "check", "-", input=done.stdout).stderr == ""
    assert "not understood" not in done.stderr and "50" in done.stderr.split("no effect")[1]

    story = Story(tmp_path, done.stdout, (ROOT / "examples/dhr.script").read_text())
    assert story.dialled == ["0123456789", "0600000001"]
    assert story.sent == ["12345", "29222"]
    assert story.of("MESSAGE_PLAYED", "message", "channel")[0] == ("dhr-12", "radio")
    assert story.of("ALARM_ACKNOWLEDGED", "detail") == ["Cold store without power"]


def test_an_acknowledgement_calls_off_what_follows(run):
    story = run("0s input dhr-input-0 closed; 10s input dhr-input-0 open; 30s heard 29999; 3m end")
    assert (story.sent, story.dialled) == (["12345"], [])


def test_standard_mode_with_its_default_radio(run):
    story = run("0s ring; 8s keys 42#; 15s heard 29051; 20s party leaves; 30s ring; 50s end")
    assert story.sent == ["29342 29399", "29310 29399"]
    assert len(story.of("PHONE_CALL_CONNECTED")) == 1


def test_a_code_switches_to_taxi_mode_and_another_back(run):
    story = run("0s heard 29031; 3s heard 29031; 5s ring; 25s heard 29051; 30s party leaves; "
                "40s heard 29032; 45s heard 29032; 50s end")
    assert story.sent == ["29310 29399", "29311 29399"]
    assert story.of("PHONE_CALL_CONNECTED", "subscriber") == ["11"]
    assert story.of("PHONE_MODE_CHANGED", "reason") == ["HUNT", "OVERDIAL"]


@pytest.mark.parametrize("more, answer, sent", [
    ("*33*F#", "carrier up", "29310 29399"),
    ("*33**# *56*1#", "heard 77777", "29399 29310"),
    ("*33*#", "show", "29310 29399"),
    ("*41*# *42*0*A B*C# *42*1*#", "heard 29050", "A B C"),
])
def test_each_way_to_pick_up_in_taxi_mode(run, more, answer, sent):
    story = run(f"0s ring; 9s {answer}; 15s end", "*52*1# " + more)
    assert story.sent == [sent] and story.of("PHONE_CALL_CONNECTED")


def test_a_priority_line_takes_the_channel(run):
    story = run("0s heard 29405; 3s party answers; 5s party speaks; 6s party pauses; "
                "7s ring 112 on dhr-priority; 20s heard 29111; 30s end",
                "*83*38*29AAA# *84*38*291# *85*38*:3# *86*38*:4#")
    assert story.of("PHONE_CALL_ENDED", "reason")[0] == "PREEMPTED"
    assert story.sent == ["29AAA 29399"] and "dhr-4" in story.of("MESSAGE_PLAYED", "message")


def test_alarms_by_table_1(run):
    story = run("0s heard 29210; 20s heard 29221; 30s heard 29220; 100s party answers; "
                "110s keys ##; 5m end")
    assert story.of("ALARM_RAISED", "detail") == ["Maintenance call", "Man down, handheld 1"]
    assert story.dialled == ["0600000001", "0600000002"]
    assert story.of("MESSAGE_PLAYED", "message")[:2] == ["dhr-6", "dhr-2"]


def test_table_1_can_hold_numbers(tmp_path):
    site = imported("*71*1*292# *70*120*0123#").stdout
    assert Story(tmp_path, site, "0s heard 29220").dialled == ["0123"]


@pytest.mark.parametrize("start, more", [("0s heard 29801", ""), ("0s show", "*75*0*1#")])
def test_a_watchman_who_stops_answering_raises_an_alarm(run, start, more):
    story = run(f"{start}; 5s heard 29501; 6m end", more)
    assert story.sent == ["29501", "9F9F9", "29501", "29501", "29226"]
    assert story.of("ALARM_RAISED", "detail") == ["No answer to polling"]


def test_somebody_is_called_even_if_the_failure_code_has_no_label(run):
    assert run("2m end", "*75*0*1# *75*7*29299#").dialled[0] == "0600000001"


@pytest.mark.parametrize("codes, on", [
    ("28000", {0}), ("28000 28110", {1}), ("28100", {0, 1}), ("28100 29990", set()),
    ("29621", set())])
def test_outputs(run, codes, on):
    story = run("; ".join(f"{9 * n}s heard {code}" for n, code in enumerate(codes.split())))
    assert story.points_on == {f"dhr-output-{n}" for n in on}
    assert story.sent[0] == codes.split()[0]


def test_the_repeater_with_its_limits(run):
    story = run("0s heard 29000; 5s heard 29009; 20s heard 29100 29150; 60s heard 29100 29350; "
                "120s heard 29000 29999")
    assert story.of("REPEATER_CLOSED", "reason")[:2] == ["CLOSE_CODE", "IDLE"]
    assert story.of("REPEATER_REFUSED", "reason") == ["OUT_OF_RANGE", "BARRED"]


def test_the_memo_is_message_99_and_alternates_from_100():
    site = imported("*72*0*29700# *83*1*:99# *83*2*123:104#").stdout
    assert site.count("play_memo: dhr-alarms") == 2 and site.count("play: dhr-4") == 1


@pytest.mark.parametrize("text", [
    "*052*0*1#*42*29310#\n*33*29a#  ; pick-up\n*70*005*01 23#",
    "Paramètres du dépôt\n\nAdresse;Rang;Valeur\n52;;1\n42;0;29310\n33;0;29A\n70;5;01 23",
    'address,rank,value\n"52","","1"\n42,,29310\n33,,29A\n70,5,"01 23"',
    "52\t1\n42\t29310\n33\t29A\n70\t5\t01 23",
    "Commande\tRubrique\tRang\tAdresse\n1\tMode\t\t52\n29310\t\t0\t42\n29A\t\t\t33\n01 23\t\t5\t70",
    "52 1\n42 0 29310\n33   29A\n70 5 01 23",
])
def test_each_way_of_writing_it_gives_the_same_site(text):
    assert imported(text).stdout == imported("*52*1#\n*42*0*29310#\n*33*29A#\n*70*5*01 23#").stdout


def test_unknown_addresses_are_kept_and_the_access_code_is_not():
    done = imported("*22*4# *24*17# *91*3*abc# *0*135790#")
    assert "24, 91.3" in done.stderr and "pentone register code" in done.stderr
    assert "abc" in done.stdout and "135790" not in done.stdout + done.stderr


@pytest.mark.parametrize("line, cause", [
    ("*22*many#", "no decimal number"),
    ("*22*3", "is not like"),
    ("70;202", "lack its rank or its value"),
    ("70 01 23 45 67 89", "lack its rank or its value"),
    ("*71*1*292# *70*120*0123# *70*121*O123#", "address 63 must be odd"),
    ("*71*1*292# *70*120*0123# *70*121*:2 Man down#", "both numbers and alarms"),
    ("#N/A,,3", "is not like"),
    ("*75*1#", "has no value"),
    ("*33*0*290#", "could be a rank"),
    ("*83*0*12345:200#", "no message from 0 to 199"),
    ("*83*0*12G45#", "is no code"),
    ("70,5,01,23", "in quotes"),
    ("*70*5*home#", "no telephone number"),
])
def test_a_bad_line_is_named_and_nothing_is_printed(line, cause):
    done = imported("*52*0#\n" + line, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert ":2: " in done.stderr and cause in done.stderr
