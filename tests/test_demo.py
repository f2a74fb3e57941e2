"""`pentone demo`, which starts its own PostgreSQL and services."""
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from harness import BIN, PATIENCE, ROOT, clean_environment, free_port, sound, wait_for
from harness.demo import Demo
from harness.radio import Radio
from harness.site import ZONE_PROGRAMS, pentone


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_the_check_passes_from_anywhere():
    assert "ok  PostgreSQL has both calls" in pentone("demo", "--check", cwd="/").stdout


def check_with(folder, program, script):
    shutil.copy(BIN / "pentone", folder)
    for name in {"config-store", "phone-gateway", "simulated-caller", *ZONE_PROGRAMS} - {program}:
        (folder / name).symlink_to(BIN / name)
    (folder / program).write_text(f"#!/bin/sh\n{script}\n")
    (folder / program).chmod(0o755)
    return subprocess.run([folder / "pentone", "demo", "--check"], capture_output=True, text=True,
                          timeout=2 * PATIENCE, env=clean_environment())


@pytest.mark.parametrize("program", ["config-store", "phone-gateway", *ZONE_PROGRAMS])
def test_the_check_fails_if_a_service_dies(tmp_path, program):
    done = check_with(tmp_path, program, "echo out of order >&2; exit 3")

    assert done.returncode == 1 and program in done.stderr and "out of order" in done.stderr


def test_the_check_fails_if_a_service_runs_but_does_nothing(tmp_path):
    done = check_with(tmp_path, "selcall-decoder", "exec sleep 600")

    assert done.returncode == 1 and "selcall-decoder" in done.stderr


def test_an_outside_usrp_program_gets_an_acknowledgement_that_multimon_ng_reads():
    radio = Radio()
    with Demo("--usrp", f"{radio.listen},{radio.peer}") as demo:
        radio.send_code("471233")
        wait_for(lambda: radio.transmissions, "the acknowledgement")
        demo.wait_for_line("individual call from 123 (Crew bus)")
    radio.close()

    assert [sound.multimon(each) for each in radio.transmissions] == [["491238"]]


def test_a_simulated_caller_rings_the_printed_address_and_overdials_a_radio():
    radio = Radio()
    with Demo("--usrp", f"{radio.listen},{radio.peer}") as demo:
        line = next(line for line in demo.process.stdout if "softphone" in line)
        address = re.search(r"sip:100@([\d.:]+)", line)[1]
        caller = subprocess.Popen([BIN / "simulated-caller", f"127.0.0.1:{free_port()}", address,
                                   "0"])
        try:
            radio.wait_for_code("481238")
            wait_for(lambda: len(radio.heard_so_far()) > 2 * sound.RATE, "the caller to speak")
        finally:
            caller.terminate()
        assert caller.wait(PATIENCE) == 0
    radio.close()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_it_shows_live_calls_and_leaves_no_process_behind(tmp_path, how):
    with Demo("--state", tmp_path) as demo:
        demo.wait_for_line("sent 491238")
        children = demo.children()
        assert len(children) >= 10
        demo.process.send_signal(how)
        status = demo.process.wait(PATIENCE)

    if how == signal.SIGKILL:
        wait_for(lambda: not any(map(alive, children)), "the children to follow")
    else:
        assert status == 0 and not any(map(alive, children))


def test_its_state_folder_keeps_the_journal_and_it_revives_a_service(tmp_path):
    with Demo("--state", tmp_path) as demo:
        demo.wait_for_line("sent 491238")
    with Demo("--state", tmp_path) as demo:
        store = demo.ready.split()[2].rstrip(",")
        wait_for(lambda: "sent 491238" in pentone("journal", "--config-store", store).stdout)
        manager = next(pid for pid in demo.children()
                       if Path(f"/proc/{pid}/comm").read_text() == "call-manager\n")
        os.kill(int(manager), signal.SIGKILL)
        demo.wait_for_line("zone started")


@pytest.mark.parametrize("release, named", [('ID=fedora\nVERSION_ID=41\n', "fedora 41"),
                                            ('ID=debian\nVERSION_ID="11"\n', "debian 11"),
                                            (None, "Linux")])
def test_on_another_system_the_script_says_at_once_to_use_docker(tmp_path, release, named):
    if release:
        (tmp_path / "os-release").write_text(release)
    done = subprocess.run([ROOT / "scripts/demo"], capture_output=True, text=True, timeout=PATIENCE,
                          env=clean_environment(PENTONE_OS_RELEASE=str(tmp_path / "os-release")))

    assert (done.returncode, done.stdout) == (1, "")
    assert f'this system is "{named}"' in done.stderr and "docker compose up -d" in done.stderr
