"""What `pentone init` writes, what gets installed, and the alert rules."""
import json
import re
import shutil
import stat
import subprocess

import pytest
import yaml
from harness import BIN, ROOT, clean_environment, wait_for
from harness.compose import Containers, read_compose
from harness.manual import Shell, commands
from harness.site import pentone

FETCH = """
import ssl, sys, urllib.request as web
url, body = sys.argv[1], sys.argv[2].encode() or None
request = web.Request(url, body, {"Origin": url.rsplit("/", 1)[0],
                                  "Content-Type": "application/json"})
print(web.urlopen(request, context=ssl.create_default_context(cafile="/run/secrets/ca.crt")).read())
"""


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    subprocess.run(["cmake", "--install", BIN.parent, "--prefix", folder], check=True,
                   capture_output=True)
    return folder


@pytest.fixture
def containers(tmp_path, prefix):
    containers = Containers(tmp_path / "containers", prefix)
    if not containers.possible:
        pytest.skip("this machine does not let a user make namespaces")
    yield containers
    containers.close()


def zones(containers):
    done = containers.run("pentone", "status", "--json")
    return {zone["zone"]: zone for zone in json.loads(done.stdout or '{"zones": []}')["zones"]}


def wait_until_well(containers, *names):
    def well():
        now = zones(containers)
        assert sorted(now) == sorted(names), now
        assert all("faults" not in zone and zone.get("standbys") for zone in now.values()), now
        return now
    return wait_for(well, "every zone to be well", ignore=AssertionError)


def published(folder):
    return sorted(f"{name} {port}" for name, service in read_compose(folder)["services"].items()
                  for port in service.get("ports", []))


def test_a_centre_runs_fails_over_gains_a_zone_and_is_restored(tmp_path, containers):
    site = tmp_path / "site"
    pentone("init", site, "--host", "centre.example")
    containers.load(site, "centre.example")
    containers.up()
    leader = wait_until_well(containers, "north", "south")["south"]["leader"]
    assert "in a call with 124" in containers.run("pentone", "call", "124").stdout
    password = (site / "secrets/admin.password").read_text().strip()
    signed_in = containers.run("console", "/usr/bin/python3", "-c", FETCH,
                               "https://centre.example:7400/sign-in",
                               json.dumps({"name": "admin", "password": password}))
    assert signed_in.returncode == 0, signed_in.stderr
    assert "pentone_zone_leader" in containers.run(
        "console", "/usr/bin/python3", "-c", FETCH, "https://north-calls:17414/metrics", "").stdout
    assert containers.run("postgres", "psql", "-XAtc", "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN "
                          "pg_stat_activity USING (pid) WHERE client_addr IS NOT NULL"
                          ).stdout == "t\n"

    containers.kill("south-calls" if leader.endswith("4") else "south-calls-2")
    wait_for(lambda: zones(containers).get("south", {}).get("leader", leader) != leader)
    assert containers.run("pentone", "call", "124").returncode == 0

    kept = {path: path.read_bytes() for path in (site / "secrets").iterdir()}
    pentone("init", site, "--zone", "east@east.example")
    assert [path.name for path, old in kept.items() if path.read_bytes() != old] == ["tokens"]
    config = yaml.load((site / "site.yaml").read_text(), yaml.BaseLoader)
    config["zones"].append({"id": "east"})
    config["channels"].append({"id": "3", "zone": "east",
                               "radio": {"simulated": {"radios": [{"number": "130"}]}}})
    config["desks"][0]["channels"].append("3")
    containers.run("pentone", "config", "apply", "-", input=yaml.safe_dump(config), check=True)
    containers.load(site / "hosts/east.example", "east.example")
    containers.up()
    wait_until_well(containers, "east", "north", "south")
    assert "channel 3" in containers.run("pentone", "call", "130", "--channel", "3").stdout

    dump = containers.run("postgres", "pentone-backup", "create", "-", text=False).stdout
    for name in ("config-store", "config-store-2", "postgres"):
        containers.kill(name)
    shutil.rmtree(containers.folder / "postgres")
    containers.start("postgres")
    wait_for(lambda: containers.run("postgres", "pentone-health").returncode == 0)
    containers.run("postgres", "pentone-backup", "restore", "-", input=dump, text=False, check=True)
    containers.up()
    assert "id: east" in containers.run("pentone", "config", "export").stdout
    wait_until_well(containers, "east", "north", "south")


def test_the_manuals_commands_deploy_back_up_and_restore_a_site(tmp_path, containers, centre):
    outside = {"PENTONE_DATABASE": centre.postgres.connection(centre.database)}
    with Shell(tmp_path, **outside, **centre.environment) as shell:
        shutil.copy(ROOT / "examples/demo.yaml", shell.folder / "site.yaml")
        for page in ("deploying.md", "operations.md"):
            for line, shown in commands(ROOT / "docs" / page):
                names = [word for word in line.split("#")[0].split()[3:] if word[0] != "-"]
                if line.startswith("docker compose up"):
                    if not containers.services:
                        containers.load(shell.folder, "centre.example")
                        shell.stand_in("docker", containers.stand_in_for_docker())
                    containers.up(*names)
                elif line.startswith("docker compose rm"):
                    for name in names:
                        containers.kill(name)
                elif line.startswith("docker volume rm"):
                    shutil.rmtree(containers.folder / names[0].removeprefix("dispatch_"))
                    (containers.folder / "postgres").mkdir()
                else:
                    shell.run(line, shown)

        assert "billing" in shell.run("docker compose run --rm pentone token list")


def test_on_one_host_only_the_console_is_published_and_names_lead_the_way(tmp_path, containers):
    site = tmp_path / "site"
    pentone("init", site)
    assert published(site) == ["console 127.0.0.1:7400:7400"]
    containers.load(site, "localhost")
    containers.up()

    north = wait_until_well(containers, "north", "south")["north"]
    assert north["leader"].startswith("north-calls")


def test_each_host_gets_only_its_own_ports_and_secrets(tmp_path):
    config = yaml.load((ROOT / "examples/demo.yaml").read_text(), yaml.BaseLoader)
    config["channels"][1]["radio"] = {
        "usrp": {"listen": "0.0.0.0:34001", "peer": "192.0.2.7:32001"},
        "tunnel": {"device": "/dev/tty$USB0"}}
    config["trunks"].append({"id": "provider", "zone": "south", "listen": "0.0.0.0:5070",
                             "public_address": "192.0.2.2", "server": "192.0.2.9",
                             "first_rtp_port": "20000", "last_rtp_port": "20001"})
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(config))
    site = tmp_path / "site"
    pentone("init", site, "--site", tmp_path / "own.yaml", "--host", "192.0.2.1",
            "--zone", "south@192.0.2.2,spare.example")

    first, second = site / "hosts/192.0.2.2", site / "hosts/spare.example"
    assert published(first) == [
        "south-calls 7424:7424", "south-decoder 7423:7423",
        "south-phone 0.0.0.0:20000-20001:20000-20001/udp", "south-phone 0.0.0.0:5070:5070/udp",
        "south-phone 5070:5070", "south-radio 0.0.0.0:34001:34001/udp", "south-relay 7422:7422"]
    assert (first / "secrets/sip-provider").exists()
    assert not (first / "secrets/sip-simulated").exists()
    assert published(second) == ["south-calls-2 7426:7426", "south-decoder 7423:7423",
                                 "south-relay 7422:7422"]
    gateway = read_compose(first)["services"]["south-radio"]
    assert gateway["environment"]["PENTONE_AUDIO_RELAY"] == "south-relay:7422,spare.example:7422"
    assert gateway["devices"] == ["/dev/tty$$USB0"]
    assert sorted(path.name for path in (second / "secrets").iterdir()) == [
        "ca.crt", "host.crt", "host.key", "link.keys", "south.service.token"]
    assert stat.S_IMODE((second / "secrets").stat().st_mode) == 0o700
    assert "ca.key" not in (site / "compose.yaml").read_text()


@pytest.mark.parametrize("arguments, cause", [
    (["--zone", "east@depot"], "give its name or address with --host"),
    (["--host", "localhost"], "another machine to each container"),
    (["--host", "centre:7400"], "without a port"),
    (["--zone", "North"], "would have the same host names"),
    (["--host", "a", "--zone", "east@../b"], "is not a host name"),
    (["--site", "missing.yaml"], "No such file")])
def test_init_names_the_cause_and_writes_nothing(tmp_path, arguments, cause):
    done = pentone("init", tmp_path / "site", *arguments, check=False)

    assert done.returncode == 1 and cause in done.stderr
    assert not (tmp_path / "site").exists()


def test_the_compose_files_in_deploy_are_what_init_writes(tmp_path):
    pentone("init", tmp_path, "--host", "centre.example", "--zone", "east@east.example")

    for written, kept in (("", "centre"), ("hosts/east.example", "zone")):
        assert (tmp_path / written / "compose.yaml").read_text() == (
            ROOT / "deploy" / kept / "compose.yaml").read_text()


def test_the_installed_demo_passes_away_from_the_checkout(prefix, tmp_path):
    subprocess.run([prefix / "bin/pentone", "demo", "--check"], cwd=tmp_path, check=True,
                   env=clean_environment(), capture_output=True)
    units = sorted((prefix / "lib/systemd/system").iterdir())
    verdict = subprocess.run(["systemd-analyze", "verify", "--man=no", *units], capture_output=True,
                             text=True)
    assert (len(units), verdict.returncode, verdict.stderr) == (7, 0, "")


def test_the_package_has_the_programs_the_units_the_api_and_the_examples(tmp_path):
    subprocess.run(["cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", tmp_path],
                   check=True, capture_output=True)
    listing, control = (subprocess.run(["dpkg-deb", option, tmp_path / "pentone.deb"], text=True,
                                       capture_output=True).stdout for option in ("-c", "-f"))

    # Some benchmarks land there too, if they have been built.
    programs = [program.name for program in BIN.iterdir() if not program.name.startswith("bench-")]
    for path in [*(f"bin/{program}" for program in programs),
                 "lib/systemd/system/pentone-call-manager@.service",
                 "share/pentone/proto/pentone/v1/call.proto", "share/pentone/examples/demo.yaml"]:
        assert f" ./usr/{path}\n" in listing
    assert "libgrpc++" in control and "postgresql" in control


def test_the_alert_rules_fire_and_use_only_metrics_that_exist():
    subprocess.run(["promtool", "test", "rules", ROOT / "tests/alerts.yaml"], check=True)
    source = "".join(path.read_text() for folder in ("libs", "services", "gateways")
                     for path in (ROOT / folder).rglob("*") if path.suffix in (".h", ".cc"))
    for metric in re.findall(r"pentone_[a-z_]+", (ROOT / "deploy/alerts.yaml").read_text()):
        assert f'"{metric}"' in source
