"""The package's units under a real systemd. scripts/check-systemd builds the image."""
import json
import re

import pytest
from harness import ROOT, wait_for
from harness.engine import PREFIX, docker
from harness.manual import all_commands

HOST = PREFIX + "systemd"
SITE = """
zones: [{id: depot}]
calls: {address_digits: 3, individual: 47KKK3, send_acknowledgement: 49KKK8}
desks: [{id: main}]
channels:
  - id: 1
    zone: depot
    radio:
      simulated:
        radios: [{number: 123}]
        script: [{at: 1s, radio: 123}]
        repeat: 10s
  - id: rig
    zone: depot
    open_working: true
    radio: {file: {}, keying: {hamlib: {address: "127.0.0.1:4532"}}}
"""


def run(command, **options):
    return docker("exec", "--interactive", "--workdir", "/tmp", HOST, "bash", "-c", command,
                  **{"input": "", **options})


def wait_for_boot():
    wait_for(lambda: run("systemctl is-active multi-user.target", check=False).returncode == 0,
             "systemd to boot", pause=0.2)
    run("systemd-run rigctld -m 1 -P RIG -T 127.0.0.1")


def wait_until_well():
    def well():
        [zone] = json.loads(run("pentone status --json").stdout)["zones"]
        assert "faults" not in zone, zone
        return zone
    return wait_for(well, "the zone", ignore=AssertionError, pause=0.2)


def units(name):
    shown = run(f"systemctl show --property Id,{name} 'pentone-*.service'").stdout
    blocks = [dict(line.split("=") for line in block.split()) for block in shown.split("\n\n")]
    return {block["Id"]: block[name] for block in blocks}


def keyed():
    return run("rigctl -m 2 -r 127.0.0.1 t").stdout.strip() == "1"


@pytest.fixture(scope="module", autouse=True)
def host():
    # systemd needs to write to its own part of the control groups, and to nothing above it.
    docker("run", "--detach", "--tty", "--name", HOST, "--network", "none", "--cgroupns", "private",
           "--cap-add", "SYS_ADMIN", "--security-opt", "apparmor=unconfined",
           "--tmpfs", "/run", "--tmpfs", "/run/lock", "pentone-systemd", "sh", "-c",
           "umount -R /sys/fs/cgroup && exec /lib/systemd/systemd")
    try:
        wait_for_boot()
        wait_for(lambda: run("pg_isready", check=False).returncode == 0, "PostgreSQL", pause=0.2)
        run("cat > site.yaml", input=SITE)
        lines = [line for line, _ in all_commands(ROOT / "docs/deploying.md")]
        first = next(at for at, line in enumerate(lines) if "createuser" in line)
        for line in lines[first:lines.index("pentone config apply site.yaml", first) + 1]:
            run(line, input="correct horse battery\n")
        yield
    finally:
        print(run("journalctl --no-pager --lines 60", check=False).stdout)
        docker("rm", "--force", HOST)


def test_the_manuals_commands_start_a_site_that_takes_calls():
    wait_until_well()

    wait_for(lambda: "123" in run("pentone journal --type call_received").stdout, "a call")
    assert list(units("ActiveState").values()) == ["active"] * 7
    assert set(units("NRestarts").values()) == {"0"}
    owners = run("stat -c %U " + " ".join(f"/proc/{pid}" for pid in units("MainPID").values()))
    assert set(owners.stdout.split()) == {"pentone"}


@pytest.mark.parametrize("how", ["kill --kill-whom main --signal KILL", "restart"])
def test_a_gateway_that_is_killed_or_restarted_leaves_the_rig_unkeyed_and_returns(how):
    wait_until_well()
    run("systemd-run sh -c 'pentone talk rig - < /dev/urandom'")
    wait_for(keyed, "the rig to be keyed")
    # Held back, so that it is not the next gateway that unkeys the rig.
    run("mkdir -p /run/systemd/system/pentone-radio-gateway@depot.service.d && cd $_ && "
        "printf '[Service]\\nExecStartPre=sh -c \"while test -e /run/hold; do sleep 1; done\"\\n' "
        "> hold.conf && touch /run/hold && systemctl daemon-reload")
    run(f"systemctl --no-block {how} pentone-radio-gateway@depot")

    wait_for(lambda: not keyed(), "the rig to be unkeyed")
    run("rm /run/hold")
    wait_until_well()


def test_the_site_comes_back_after_a_reboot_and_each_unit_stops_cleanly():
    before = run("pentone journal --json -n 0").stdout.splitlines()
    docker("restart", HOST)
    wait_for_boot()
    wait_until_well()

    assert set(before) <= set(run("pentone journal --json -n 0").stdout.splitlines())
    run("journalctl --sync && journalctl --cursor-file /run/cursor")
    run("systemctl stop 'pentone-*.service'")
    log = run("journalctl --sync && journalctl --cursor-file /run/cursor").stdout
    assert not re.findall(r"pentone-\S+: (?:Failed|Killing|Main process exited).*", log)
    assert len(re.findall(r"Stopped pentone-\S+\.service", log)) == 7
