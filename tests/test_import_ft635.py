"""An FT 635's registers become a site that does what the box would."""
import pytest
import yaml
from harness import ROOT
from harness.site import pentone
from harness.story import Story

EXAMPLE = ROOT / "examples/ft635.txt"


def imported(lines, *flags, **options):
    return pentone("import", "ft635", "-", *flags, input=lines.replace(", ", "\n"), **options)


@pytest.fixture
def run(tmp_path):
    return lambda lines, script: Story(tmp_path, imported(lines).stdout, script)


def test_the_example_is_valid_and_does_what_its_comments_say(tmp_path):
    done = pentone("import", "ft635", EXAMPLE)
    assert pentone("config", "check", "-", input=done.stdout).stderr == ""
    assert "not understood" not in done.stderr and "616" in done.stderr.split("no effect")[1]

    story = Story(tmp_path, done.stdout, (ROOT / "examples/ft635.script").read_text())
    assert story.dialled == ["066611234", "2654"]
    assert story.sent == ["12142", "12101", "12346"]
    assert story.of("PHONE_CALL_ENDED", "reason") == ["END_CODE", "END_CODE", "HUNG_UP"]
    assert story.of("MESSAGE_PLAYED", "message") == ["ft635-2"]
    assert story.points_on == {"ft635-output-10", "ft635-output-13", "ft635-output-0"}


def test_the_factory_settings(run):
    story = run("WP042:5551234",
                "0s heard 12342; 10s heard 12399; 20s heard 88123; 30s heard 12399; "
                "40s heard 12399; 42s dtmf 9*0049301234567#; 50s party answers; "
                "120s ring; 135s keys 07#; 140s party speaks; 200s end")

    assert story.dialled == ["5551234", "123", "0049301234567"]
    assert story.sent == ["12107"]
    ends = story.of("PHONE_CALL_ENDED", "at", "reason")
    assert [reason for _, reason in ends] == ["END_CODE", "END_CODE", "SILENCE", "UNBROKEN"]
    assert [round(at) for at, _ in ends[2:]] == [95, 185]


@pytest.mark.parametrize("lines, heard, dialled", [
    ("320 987FFFFF, 330 62045100, WP165:0 66 61/12 34", ["987654"], ["066611234"]),
    ("320 987FFFFF, 330 63427120", ["987654", "987154", "987854", "98765"], ["2654"]),
    # The manual's three examples.
    ("320 121FFFFF, 330 52045000, WP050:500, WP099:990", ["12149", "12150", "12199"],
     ["500", "990"]),
    ("320 12345FFF, 330 82678000, WP042:420, WP999:9990", ["12345042", "12345999", "12345"],
     ["420", "9990"]),
    ("320 12199FFF, 330 51010000, 321 121FFFFF, 331 53412150",
     ["12109", "12110", "12129", "12130"], ["510", "529"]),
    # Longer than an extension, so only the import's own allow-list lets it through.
    ("320 7FFFFFFF, 330 A3234203", ["7312345678", "7512345678"], ["03312345678"]),
])
def test_what_a_code_dials(run, lines, heard, dialled):
    script = "; ".join(f"{60 * n}s heard {code}" for n, code in enumerate(heard))
    assert run(lines, script).dialled == dialled


def test_the_first_decoder_decides_even_if_it_then_refuses(run):
    script = "0s heard 12199; 3s dtmf 200#"
    assert run("320 12199FFF, 330 51010000, 321 121FFFFF, 331 53412150", script).dialled == ["200"]
    swapped = "321 12199FFF, 331 51010000, 320 121FFFFF, 330 53412150"
    assert run(swapped, script).dialled == []
    assert "never acts" in imported(swapped).stderr


@pytest.mark.parametrize("register, heard, modes", [
    ("542510F0", "98761 98765 98760", ["NIGHT", "DAY"]),
    ("54257390", "98767 98763 98769 98769 98761", ["NIGHT", "DAY", "NIGHT", "DAY"]),
    ("54300000", "98760 98760", ["NIGHT", "DAY"]),
])
def test_night_by_code(run, register, heard, modes):
    script = "; ".join(f"{5 * n}s heard {code}" for n, code in enumerate(heard.split()))
    assert run(f"320 9876FFFF, 330 {register}", script).of("PHONE_MODE_CHANGED", "reason") == modes


@pytest.mark.parametrize("lines, sent", [
    ("363 8F0F0000, 361 21FF0001", "2142"),
    ("363 3F0F0000, 015 12107FFF", "121427"),
    ("363 5F0F0000, 015 12107FFF", "12142107"),
    ("363 1F0F0000", "12142 12100"),
    ("363 2B0F0000", "12100B12142"),
    ("363 9F0F0000, 081 01810700, 361 12345FF1", "1234542"),
])
def test_each_format_of_a_call(run, lines, sent):
    assert run(lines, "0s ring; 13s keys 42#; 30s end").sent == [sent]


def test_other_clear_and_end_keys(run):
    story = run("357 FEFE0000", "0s ring; 13s keys 1#42*; 20s party leaves; "
                                "30s heard 12399; 33s dtmf 1#200*")
    assert (story.sent, story.dialled) == (["12142"], ["200"])


def test_outputs_and_inputs(run):
    story = run("030 12345FFF, 108 90000000, 109 91000000",
                "0s heard 12345255; 5s heard 12345036; 10s heard 12345256; "
                "15s input ft635-input-0 closed; 20s input ft635-input-0 open")
    assert story.points_on - {"ft635-input-0"} == {"ft635-output-10", "ft635-output-13"}
    assert story.sent == [] and len(story.of("CONTROL_REFUSED")) == 1
    assert story.of("PHONE_MODE_CHANGED", "reason")


@pytest.mark.parametrize("text", [
    "p330:62045100\np320:987fffff\nwp165:200",
    "Register;Wert\n\n330;62045100\n320;987FFFFF;decoder 1\nWP165;200",
    '"330","62045100"\n"320","987FFFFF"\n"WP165","200"',
    "Register 330 = 62045100: speed dial\nRegister 320 = 987FFFFF\nWP165:200 # 2",
    "330,62045100\n320,987FFFFF\nWP165,200,Workshop",
    "330 = 62045100   speed dial\n320\t987FFFFF\nWP165:200 ; workshop",
    "Online-Monitor FT 635 UELE\nPxxx:yyyyyyyy...Prog EEPROM\n#R330\n62045100\n"
    "#R320\n320:987FFFFF\n#WP164:1\n#WP165:200\n#WC000-164\n#X",
])
def test_each_way_of_writing_it_gives_the_same_site(text):
    plain = imported("P320:987FFFFF, P330:62045100, WP165:200").stdout
    assert pentone("import", "ft635", "-", input=text).stdout == plain


@pytest.mark.parametrize("line, cause", [
    ("P365:3004500", "format the column as text"),
    ("330;5.20E+07", "format the column as text"),
    ("P330:5204500G", "not eight hex digits"),
    ("P330", "is not like"),
    ("P321:987FFFFF P331:63427120", "give each a line"),
    ("321;987FFFFF;331;63427120", "give each a line"),
    ("WP050,06611234,2", "digits after a separator"),
    ("P33O:52045000", "is not like"),
    ("n/a;52045000", "is not like"),
    ("52045000", "is not like"),
    ("P365:03A04500", "no decimal number"),
    ("P330:55000000", "place 2 may be"),
    ("P330:52065000", "at place 4 is above 5"),
    ("WP165:call Bob", "no telephone number"),
])
def test_a_bad_line_is_named_and_nothing_is_printed(line, cause):
    done = imported("P320:121FFFFF, " + line, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert ":2: " in done.stderr and cause in done.stderr


def test_a_listing_for_people_is_not_taken_for_registers_and_odd_numbers_are_pointed_out():
    assert ":2: this follows WR" in imported("WR050-060, 055: 06615555", check=False).stderr
    assert "the 0 in brackets" in imported("WP052:+49 (0)661 1234").stderr


def test_it_merges_into_a_site_and_leaves_the_rest():
    demo = yaml.load((ROOT / "examples/demo.yaml").read_text(), yaml.BaseLoader)
    merged = yaml.load(pentone("import", "ft635", EXAMPLE, "--site", ROOT / "examples/demo.yaml",
                               "--channel", "2", "--box", "south").stdout, yaml.BaseLoader)

    assert merged["phone_patches"][-1]["channels"] == ["2"]
    assert merged["subscribers"] == demo["subscribers"] and merged["areas"] == demo["areas"]
    assert len(merged["phone_patches"]) == len(demo["phone_patches"]) + 1


def test_a_setting_that_no_register_can_express_is_reported_and_not_cut_down():
    site = yaml.load(imported("365 03004500").stdout, yaml.BaseLoader)
    site["phone_patches"][0]["limits"]["max_duration"] = "20m"
    assert "P365:12004500" in pentone("export", "ft635", "-", input=yaml.dump(site)).stdout

    site["phone_patches"][0]["limits"]["max_duration"] = "4h"
    done = pentone("export", "ft635", "-", input=yaml.dump(site), check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert "365" in done.stderr and "limits.max_duration" in done.stderr
