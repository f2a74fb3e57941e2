"""The directory goes in and out as CSV."""
import json

import yaml

from harness import ROOT
from harness.site import pentone

EXAMPLE = ROOT / "examples/subscribers.csv"


def test_the_example_alone_is_a_valid_site_with_the_channels_that_it_needs():
    done = pentone("import", "subscribers", EXAMPLE)

    assert pentone("config", "check", "-", input=done.stdout).stdout == (
        "valid: 1 zone, 2 channels, 0 desks, 5 subscribers\n")
    assert "5 added, 0 replaced, 0 kept" in done.stderr and "read as bit masks" in done.stderr


def test_an_imported_subscriber_is_named_when_calling_and_called_on_its_channels(tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text(pentone("import", "subscribers", EXAMPLE, "--site",
                            ROOT / "examples/demo.yaml").stdout)

    events = [json.loads(line) for line in pentone(
        "simulate", site, "-", input="0s call 118\n1m heard 470073\n70s end").stdout.splitlines()]

    assert [event["subscriber_name"] for event in events
            if event["type"] == "CALL_RECEIVED"] == ["Director"]
    assert {event["channel"] for event in events if event.get("code") == "481188"} == {"1", "2"}


def test_the_running_sites_directory_goes_to_a_spreadsheet_and_back(centre, tmp_path):
    centre.config["subscribers"].append({"number": "200", "name": "=1+1", "mdc_unit": "04A5"})
    centre.apply()
    table = centre.cli("export", "subscribers").stdout
    assert table.splitlines()[-1] == "200,'=1+1,,04A5"
    (tmp_path / "table.csv").write_text(table.replace("Crew bus", "Night bus"))

    site = centre.cli("import", "subscribers", tmp_path / "table.csv", "--site", "-",
                      input=centre.cli("config", "export").stdout).stdout

    assert centre.cli("config", "diff", "-", input=site).stdout == (
        "~ subscribers[123].name: Crew bus -> Night bus\n")


def test_a_bad_table_prints_no_site():
    done = pentone("import", "subscribers", "-", input="number,name\n1,a\nl2,b\n1,c\n", check=False)

    assert (done.returncode, done.stdout) == (1, "")
    assert [line.split(": ")[0] for line in done.stderr.splitlines()] == ["-:3", "-:4"]


def test_the_largest_directory_is_taken_and_one_more_is_refused():
    rows = "".join(f"{number},Radio,1\n" for number in range(200_000))

    site = pentone("import", "subscribers", "-", input=rows).stdout
    more = pentone("import", "subscribers", "-", input=rows + "200000,Radio,1\n", check=False)
    longer = pentone("config", "check", "-", input=site + "  - number: 200000\n", check=False)

    assert "200000 subscribers" in pentone("config", "check", "-", input=site).stdout
    assert more.stderr == "-:200001: there are more subscribers than a site's limit of 200000\n"
    assert "more items than the limit of 200000" in longer.stderr


def test_no_site_is_printed_that_would_be_too_large_to_apply():
    rows = "".join(f"{number},{'Я' * 190}\n" for number in range(85_000))

    done = pentone("import", "subscribers", "-", input=rows, check=False)

    assert done.stdout == "" and "YAML would be larger than the limit of 32 MiB" in done.stderr


def test_the_flag_settles_what_a_number_of_a_channel_means(tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text("zones: [{id: a}]\nchannels: [{id: 1}, {id: 2}, {id: 3}]")

    def run(*flags):
        return pentone("import", "subscribers", "-", "--site", site, *flags, input="1,Bus,3",
                       check=False)

    assert "--channels names or --channels mask" in run().stderr
    assert [yaml.safe_load(run("--channels", how).stdout)["subscribers"][0]["channels"]
            for how in ("names", "mask")] == [["3"], ["1", "2"]]
