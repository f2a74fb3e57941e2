"""Every text file gives the same result however it was saved, or a message with the cause."""
import pytest

from harness.site import pentone

RUSSIAN = "Дежурная машина №2, Иванов Пётр"
GERMAN = "Straßendienst Süd, Jürgen Müller"
FILES = {
    "site": ("# {name}\nzones: [{{id: a}}]\ncalls:\n  group: 00501\n  acknowledgement: 1E503\n"
             "subscribers:\n  - number: 007\n    name: {name}\n", ["export", "subscribers"]),
    "subscribers": ("{name}\n\nnumber;name;channels\n7;{name};5\n", ["import", "subscribers"]),
    "bum150": ("; {name}\nEXCLUSIVE=#2\nSCR1_MESS1=5 ; {name}\n", ["import", "bum150"])}


@pytest.fixture
def run(tmp_path):
    def on(contents, *command, **options):
        (tmp_path / "file").write_bytes(contents)
        return pentone(*command, tmp_path / "file", **options)
    return on


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("name, page", [(RUSSIAN, "windows-1251"), (GERMAN, "windows-1252")])
def test_every_encoding_and_line_ending_gives_the_same(run, kind, name, page):
    template, command = FILES[kind]
    text = template.format(name=name)
    expected = run(text.encode(), *command).stdout
    assert name in expected or "line-2" in expected

    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", page):
        for ending in ("\n", "\r\n", "\r"):
            done = run(text.replace("\n", ending).encode(encoding), *command)
            assert done.stdout == expected, (encoding, ending)
            assert (f"is read as {page}" in done.stderr) == (encoding == page)


def test_another_code_page_needs_the_flag_which_leaves_a_unicode_site_alone(run, tmp_path):
    table = f"number;name\n7;{RUSSIAN}\n".encode("cp866")
    site = tmp_path / "site.yaml"
    site.write_text("name: Автобаза\nzones: [{id: a}]\n")
    command = ["import", "subscribers", "--site", site]

    refused = run(table, *command, check=False)
    merged = run(table, *command, "--encoding", "cp866").stdout

    assert refused.stdout == "" and "file:2:" in refused.stderr and "--encoding" in refused.stderr
    assert RUSSIAN in merged and "Автобаза" in merged


def test_codes_stay_text_through_an_import(run):
    site = FILES["site"][0].format(name="Bus").encode()

    merged = run(site, "import", "subscribers", "-", "--site", input="number\n").stdout

    assert 'group: "00501"' in merged and 'acknowledgement: "1E503"' in merged


def laughs():
    lines = ["zones: [{id: a}]", "desks:", "  - &desk", "    profiles:",
             "      - &profile {channels: [&c " + "c" * 60 + ", *c" * 999 + "]}"]
    return "\n".join(lines + ["      - *profile"] * 99 + ["  - *desk"] * 1999).encode()


@pytest.mark.parametrize("contents, error", [
    (laughs(), "aliases repeat more than 4 MB"),
    (b"zones: &a [*a]", "no anchor has this name"),
    (b"zones: " + b"[" * 1_000_000, "nested deeper than the limit of 64"),
    (b"#" * (33 << 20), "larger than the limit of 32 MiB"),
    (b"zones: [{id: a}]\nname: a\x07b", "file:2: not valid YAML: control characters"),
    (b"zones: [{id: a}\nname: b\n", "that starts on line 1"),
    (b"PK\x03\x04\x14\0\0\0\x08\0\0\0!\0", "a spreadsheet as CSV")],
    ids=["aliases", "cycle", "deep", "large", "control", "bracket", "workbook"])
def test_a_site_file_that_cannot_be_read_is_refused_with_the_cause(run, contents, error):
    done = run(contents, "config", "check", check=False)

    assert done.returncode == 1 and error in done.stderr
